//! The real binary, as people and programs use it. One crate, so that it is linked once.

mod cases;
mod chance;
mod commands;
mod compare;
mod design;
mod errors;
mod formats;
mod imports;
mod limits;
mod logs;
mod manual;
mod plant;
mod pty;
mod released;
mod reports;
mod ssh;
mod study;
mod support;
mod tables;
mod terminal;
mod workbooks;
