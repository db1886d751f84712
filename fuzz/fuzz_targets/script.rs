//! Runs any text through the lexer, the parser and the evaluator. A fuzzing build of gordan touches
//! no files, and stops each program at a small limit of time and memory.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = gordan::run(&String::from_utf8_lossy(bytes)) {
        assert!(!error.message.starts_with("internal error"), "{error}");
    }
});
