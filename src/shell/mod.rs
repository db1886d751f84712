//! The prompt and the script runner.
