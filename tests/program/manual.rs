//! The commands and models that the manual and the help show really work.

use crate::support::{Scratch, piped, project_file, project_path};

fn pages() -> Vec<String> {
    let docs = std::fs::read_dir(project_path("docs"))
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    docs.chain(["README.md".to_owned()]).collect()
}

fn blocks<'a>(text: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    text.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

fn with_models() -> Scratch {
    let scratch = Scratch::new();
    scratch
        .shell(&format!("cp -r '{}' .", project_path("models").display()))
        .output();
    scratch
}

/// The commands of a page run in order in one folder.
#[test]
fn every_console_block_shows_the_real_output() {
    let mut commands = 0;
    for page in pages() {
        let (text, scratch) = (project_file(&page), with_models());
        for block in blocks(&text, "console") {
            for example in format!("\n{block}").split("\n$ ").skip(1) {
                let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
                assert_eq!(
                    scratch.shell(&format!("{command} 2>&1")).stdout.trim_end(),
                    shown.trim_end(),
                    "{page}: {command}"
                );
                commands += 1;
            }
        }
    }
    assert!(commands > 10);
}

#[test]
fn every_yaml_block_is_a_model() {
    let texts: Vec<String> = pages().iter().map(|page| project_file(page)).collect();
    let models: Vec<String> = texts
        .iter()
        .flat_map(|text| blocks(text, "yaml"))
        .map(|model| piped(model, "analyze").output())
        .collect();
    assert!(models.len() > 1);
}

#[test]
fn every_link_leads_somewhere() {
    for page in pages() {
        for link in project_file(&page)
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
        {
            assert!(
                link.contains("://") || project_path(&page).with_file_name(link).exists(),
                "{page}: {link}"
            );
        }
    }
}

#[test]
fn every_command_has_examples_in_its_help_that_run() {
    let scratch = with_models();
    scratch
        .shell("cp models/bottling.yaml line.yaml; cp models/import/chair.csv tasks.csv")
        .output();
    for command in [
        "analyze",
        "schedule",
        "linearize",
        "balance",
        "simulate",
        "advise",
        "size",
        "stations",
        "sweep",
        "man",
        "convert",
        "examples",
        "schema",
        "completions",
    ] {
        let help = scratch
            .shell(&format!("taktline {command} --help"))
            .output();
        let (_, examples) = help.split_once("Examples:\n").unwrap();
        assert!(examples.contains(command));
        examples
            .lines()
            .for_each(|example| drop(scratch.shell(example).output()));
    }
}

#[test]
fn imports_point_only_up_the_list_in_the_architecture() {
    let page = project_file("docs/architecture.md");
    let rows = page
        .split("## Why")
        .next()
        .unwrap()
        .lines()
        .filter_map(|row| row.strip_prefix("| `")?.split(" | ").next());
    let modules: Vec<&str> = rows
        .flat_map(|row| row.split(['`', ',', ' ']))
        .filter(|name| !name.is_empty())
        .collect();
    assert_eq!(modules.len(), 14);
    for (index, module) in modules.iter().enumerate() {
        let source = Scratch::new()
            .shell(&format!(
                "cat $(find '{}'* -name '*.rs')",
                project_path(&format!("src/{module}")).display()
            ))
            .output();
        for later in &modules[index + 1..] {
            assert!(
                !source.contains(&format!("crate::{later}")),
                "{module} imports {later}"
            );
        }
    }
}

/// A folder's `mod.rs` may use its files, and they it.
#[test]
fn no_two_files_import_each_other() {
    let paths = Scratch::new()
        .shell(&format!(
            "find '{}' -name '*.rs' ! -name mod.rs",
            project_path("src").display()
        ))
        .output();
    let files: Vec<(&str, &str, String)> = paths
        .lines()
        .map(|path| {
            (
                path.trim_end_matches(".rs").rsplit_once('/').unwrap(),
                std::fs::read_to_string(path).unwrap(),
            )
        })
        .map(|((folder, name), text)| (folder, name, text))
        .collect();
    let imports = |(folder, _, text): &(&str, &str, String),
                   (other_folder, other, _): &(&str, &str, String)| {
        let code = text.split("#[cfg(test)]\nmod").next().unwrap();
        let as_sibling = code.split("use super::").skip(1).any(|rest| {
            rest.split(';')
                .next()
                .unwrap()
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .any(|word| word == *other)
        });
        (folder == other_folder && as_sibling)
            || code.contains(&format!(
                "crate::{}::{other}",
                other_folder
                    .rsplit_once("/src")
                    .unwrap()
                    .1
                    .trim_start_matches('/')
                    .replace('/', "::")
            ))
    };
    let pairs = files
        .iter()
        .enumerate()
        .flat_map(|(at, a)| files[..at].iter().map(move |b| (a, b)));
    let circles: Vec<_> = pairs
        .filter(|(a, b)| imports(a, b) && imports(b, a))
        .map(|(a, b)| (a.0, a.1, b.1))
        .collect();
    assert!(files.len() > 100 && circles.is_empty(), "{circles:?}");
}
