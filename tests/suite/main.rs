//! The tests of the language and the command line, in one binary so that they link once.

#[cfg(unix)]
mod clusters;
mod command_line;
mod errors;
mod files;
mod imports;
mod layers;
mod library;
mod sizes;
mod stored;
#[cfg(unix)]
mod terminal;
mod tutorial;
