//! The whole check, on small trees of files in memory.

use super::{Result, find_circles};

const A_AND_B: [&str; 1] = ["src/a.rs -> src/b.rs -> src/a.rs"];
const NONE: [&str; 0] = [];

fn report(files: &[(&str, &str)]) -> Result<Vec<String>> {
    find_circles(
        &files.iter().map(|(path, text)| (format!("src/{path}"), text.to_string())).collect(),
    )
}

/// The first line of each circle's description.
fn circles(files: &[(&str, &str)]) -> Vec<String> {
    report(files).unwrap().iter().map(|circle| circle.lines().next().unwrap().into()).collect()
}

/// The circles of a crate in which `a` imports `b`, and `b` holds `code`.
fn circles_with(code: &str) -> Vec<String> {
    circles(&[
        ("lib.rs", "mod a; mod b; mod c; pub use a::A as Renamed; pub use c::*;"),
        ("a.rs", "use crate::b::B; pub enum A { One } pub fn a() {}"),
        ("b.rs", &format!("pub struct B; {code}")),
        ("c.rs", "pub struct C;"),
    ])
}

#[test]
fn a_circle_is_printed_with_the_import_behind_each_step() {
    let found = report(&[
        ("lib.rs", "mod a; mod b; mod c;"),
        ("a.rs", "use crate::b::B; pub struct A;"),
        ("b.rs", "use super::c::C; pub struct B;"),
        ("c.rs", "pub struct C(crate::a::A);"),
    ]);
    let expected = "src/a.rs -> src/b.rs -> src/c.rs -> src/a.rs
  src/a.rs imports crate::b::B from src/b.rs
  src/b.rs imports super::c::C from src/c.rs
  src/c.rs imports crate::a::A from src/a.rs";
    assert_eq!(found.unwrap(), [expected]);
}

#[test]
fn every_way_of_naming_an_item_counts() {
    for code in [
        "use crate::{c::C, a::{A as Other}};",
        "use crate::Renamed;",
        "use crate::a::A::One;",
        "use crate::a::*;",
        "use crate::*; fn f(_: Renamed) {}",
        "use crate::a; fn f() { a::a() }",
        "use crate::a::{self as other}; fn f() { other::a() }",
        "fn f() { use super::a::A; }",
        "fn f() -> Vec<self::super::a::A> { Vec::new() }",
        "fn f() { vec![(1, crate::a::A::One)]; }",
        "mod inner { use super::super::a::A; }",
        "#[cfg(not(test))] use crate::a::A;",
        "#[cfg(any(test, unix))] use crate::a::A;",
    ] {
        assert_eq!(circles_with(code), A_AND_B, "{code}");
    }
}

#[test]
fn tests_other_crates_and_bare_modules_do_not_count() {
    for code in [
        "#[cfg(test)] use crate::a::A;",
        "#[cfg(test)] mod tests;",
        "#[cfg(all(unix, test))] mod tests { use crate::a::A; }",
        "impl B { #[cfg(test)] fn f(_: crate::a::A) {} }",
        "use other::a::A;",
        "use crate::a;",
        "use crate::C;",
        "use crate::*; fn f(_: C) {}",
        "use crate::*; use other::Renamed; fn f(_: Renamed) {}",
        "/// See [`crate::a::A`].\npub(in crate::b) fn f() {}",
    ] {
        assert_eq!(circles_with(code), NONE, "{code}");
    }
}

#[test]
fn a_child_may_use_what_its_parent_re_exports_but_not_what_it_defines() {
    let with_import = |import| {
        circles(&[
            ("lib.rs", "mod f;"),
            ("f/mod.rs", "mod a; mod b; pub use a::*; pub use b::*; pub struct Own;"),
            ("f/a.rs", &format!("pub struct A; {import}")),
            ("f/b.rs", "pub fn b() {}"),
        ])
    };
    assert_eq!(with_import("use super::b;"), NONE);
    assert_eq!(with_import("use super::Own;"), ["src/f/a.rs -> src/f/mod.rs -> src/f/a.rs"]);
}

#[test]
fn a_function_is_found_behind_a_module_of_the_same_name_and_through_nested_globs() {
    for re_export in ["pub use self::mix::mix;", "pub use mix::*;"] {
        let found = circles(&[
            ("lib.rs", "mod a; mod f; pub use f::*;"),
            ("a.rs", "use crate::mix; pub struct A;"),
            ("f/mod.rs", &format!("mod mix; {re_export}")),
            ("f/mix.rs", "pub fn mix(_: crate::a::A) {}"),
        ]);
        assert_eq!(found, ["src/a.rs -> src/f/ -> src/a.rs"], "{re_export}");
    }
}

#[test]
fn folders_at_any_depth_can_form_a_circle_though_their_files_do_not() {
    let found = circles(&[
        ("lib.rs", "mod deep { mod f { mod high; pub mod low; } mod fg { pub mod middle; } }"),
        ("deep/f/high.rs", "use crate::deep::fg::middle::Middle;"),
        ("deep/fg/middle.rs", "use crate::deep::f::low::Low; pub struct Middle;"),
        ("deep/f/low.rs", "pub struct Low;"),
    ]);
    assert_eq!(found, ["src/deep/f/ -> src/deep/fg/ -> src/deep/f/"]);
}

#[test]
fn globs_that_lead_to_each_other_are_a_circle_and_do_not_hang() {
    let found = circles(&[
        ("lib.rs", "mod a; mod b;"),
        ("a.rs", "pub use crate::b::*; pub struct A(Unknown);"),
        ("b.rs", "pub use crate::a::*; pub struct B;"),
    ]);
    assert_eq!(found, A_AND_B);
}

#[test]
fn a_program_is_checked_as_a_crate_of_its_own() {
    let with_import = |import| {
        circles(&[
            ("lib.rs", "pub struct Args;"),
            ("bin/tool/main.rs", "mod a; struct Args; fn main() { a::run() }"),
            ("bin/tool/a.rs", &format!("pub fn run() {{}} {import}")),
        ])
    };
    assert_eq!(with_import("use roomwalk::Args;"), NONE);
    let circle = "src/bin/tool/a.rs -> src/bin/tool/main.rs -> src/bin/tool/a.rs";
    assert_eq!(with_import("use crate::Args;"), [circle]);
}

#[test]
fn code_that_cannot_be_followed_is_an_error() {
    let error = |text| report(&[("lib.rs", text)]).unwrap_err().to_string();
    assert_eq!(error("mod gone;"), "src/lib.rs: the module gone has no file");
    assert!(error("fn").starts_with("src/lib.rs: "));
}
