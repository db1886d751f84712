//! Characters and modules of finite groups.

mod class_function;
mod dixon;
mod module;
pub mod point_groups;
mod realize;
mod structure;

pub use class_function::{Characters, ClassFunction};
pub use module::FiniteModule;
