//! Finds the paths that a Rust source file names, in `use` items and in its other code.
//!
//! It works on tokens, so comments and strings are no paths, and line breaks do not matter.

use std::iter::Peekable;

use proc_macro2::{Delimiter, TokenStream, TokenTree, token_stream};

type Tokens = Peekable<token_stream::IntoIter>;

/// A path that the source names.
pub struct Reference {
    /// From the root of the crate, without the word `crate`. A path that starts with any other name
    /// is taken to start in its own module.
    pub path: Vec<String>,
    /// If it stands in a `use`, the name that it gets there.
    pub imported_as: Option<String>,
    /// Whether it stands in an inline module called `tests`.
    pub is_in_tests: bool,
}

/// `module` is the path of the file itself, such as `["formats", "alb"]`.
pub fn references(source: &str, module: &[String]) -> Vec<Reference> {
    let mut scanner = Scanner {
        module: module.to_vec(),
        is_in_tests: false,
        found: Vec::new(),
    };
    scanner.scan(source.parse().unwrap());
    scanner.found
}

struct Scanner {
    /// The path of the module that is being read. An inline `mod` makes it longer.
    module: Vec<String>,
    is_in_tests: bool,
    found: Vec<Reference>,
}

impl Scanner {
    fn scan(&mut self, stream: TokenStream) {
        let mut tokens = stream.into_iter().peekable();
        while let Some(token) = tokens.peek() {
            if !matches!(token, TokenTree::Ident(_)) {
                if let Some(TokenTree::Group(group)) = tokens.next() {
                    self.scan(group.stream());
                }
            } else if take_keyword(&mut tokens, "mod") {
                self.scan_module(&mut tokens);
            } else {
                let is_import = take_keyword(&mut tokens, "use");
                self.scan_path(&mut tokens, Vec::new(), is_import);
            }
        }
    }

    /// Reads what follows the word `mod`.
    fn scan_module(&mut self, tokens: &mut Tokens) {
        if let Some(name) = take_name(tokens)
            && let Some(body) = take_braces(tokens)
        {
            let was_in_tests = self.is_in_tests;
            self.is_in_tests |= name == "tests";
            self.module.push(name);
            self.scan(body);
            self.module.pop();
            self.is_in_tests = was_in_tests;
        }
    }

    /// Reads the rest of a path that starts with `written`. It may branch, as in `a::{b, c::d}`.
    fn scan_path(&mut self, tokens: &mut Tokens, mut written: Vec<String>, is_import: bool) {
        loop {
            if let Some(branches) = take_braces(tokens) {
                let mut branches = branches.into_iter().peekable();
                while branches.peek().is_some() {
                    self.scan_path(&mut branches, written.clone(), is_import);
                    let _comma = branches.next();
                }
                return;
            }
            let Some(name) = take_name(tokens) else {
                // A glob, or the `<` of a turbofish.
                take_punctuation(tokens, '*');
                break;
            };
            written.push(name);
            if !take_path_separator(tokens) {
                break;
            }
        }
        if written.len() < 2 && !is_import {
            return;
        }
        let path = self.absolute(&written);
        let imported_as = if !is_import {
            None
        } else if take_keyword(tokens, "as") {
            take_name(tokens)
        } else {
            path.last().cloned()
        };
        self.found.push(Reference {
            path,
            imported_as,
            is_in_tests: self.is_in_tests,
        });
    }

    fn absolute(&self, written: &[String]) -> Vec<String> {
        let mut path = self.module.clone();
        for name in written {
            match name.as_str() {
                "crate" => path.clear(),
                "super" => _ = path.pop(),
                "self" => {}
                _ => path.push(name.clone()),
            }
        }
        path
    }
}

fn take_name(tokens: &mut Tokens) -> Option<String> {
    let name = tokens.next_if(|token| matches!(token, TokenTree::Ident(_)))?;
    Some(name.to_string())
}

fn take_keyword(tokens: &mut Tokens, keyword: &str) -> bool {
    let is_keyword = |token: &TokenTree| matches!(token, TokenTree::Ident(it) if it == keyword);
    tokens.next_if(is_keyword).is_some()
}

fn take_punctuation(tokens: &mut Tokens, mark: char) -> bool {
    let is_mark = |token: &TokenTree| matches!(token, TokenTree::Punct(it) if it.as_char() == mark);
    tokens.next_if(is_mark).is_some()
}

/// Takes `::`. A single colon is taken too, but does not count.
fn take_path_separator(tokens: &mut Tokens) -> bool {
    take_punctuation(tokens, ':') && take_punctuation(tokens, ':')
}

/// Takes a group in braces, and returns what is inside it.
fn take_braces(tokens: &mut Tokens) -> Option<TokenStream> {
    let Some(TokenTree::Group(group)) = tokens.peek() else {
        return None;
    };
    if group.delimiter() != Delimiter::Brace {
        return None;
    }
    let inside = group.stream();
    tokens.next();
    Some(inside)
}

#[test]
fn the_scanner_sees_every_way_to_write_a_path() {
    let source = r#"
        //! Not crate::in_a_comment.
        use super::{near::{One, deep::Two as Second}, glob::*, module::{self}};
        use crate::far::Three;

        fn work(input: super::typed::Four) -> Vec<crate::returned::Five> {
            println!("crate::in_a_string {}", super::super::in_a_macro::six::<u8>());
        }

        #[cfg(test)]
        mod tests {
            use super::super::tested::Seven;
        }
    "#;
    let mut descriptions = Vec::new();
    for reference in references(source, &["folder".into(), "file".into()]) {
        let mut description = reference.path.join("::");
        if let Some(name) = reference.imported_as {
            description += &format!(" as {name}");
        }
        if reference.is_in_tests {
            description += " in tests";
        }
        descriptions.push(description);
    }
    assert_eq!(
        descriptions,
        [
            "folder::near::One as One",
            "folder::near::deep::Two as Second",
            "folder::glob as glob",
            "folder::module as module",
            "far::Three as Three",
            "folder::typed::Four",
            "returned::Five",
            "in_a_macro::six",
            "folder::tested::Seven as Seven in tests",
        ]
    );
}
