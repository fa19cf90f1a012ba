//! The `stabvis` program.

fn main() {}
