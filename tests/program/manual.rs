//! The commands, models and links that the manual and the help show really work.

use crate::support::{Scratch, assert_contains, piped, project_file, project_path};

/// The paths of the README and of every page under `docs`.
fn pages() -> Vec<String> {
    let mut pages = vec!["README.md".to_owned()];
    for entry in std::fs::read_dir(project_path("docs")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if name.ends_with(".md") {
            pages.push(format!("docs/{name}"));
        }
    }
    pages
}

/// The contents of the fenced code blocks in one language.
fn code_blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let between_fences = page.split("```").skip(1).step_by(2);
    between_fences
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

/// A line of a `console` block that starts with `$`, and the lines under it.
struct Example<'a> {
    command: &'a str,
    output: String,
}

fn examples(console_block: &str) -> Vec<Example<'_>> {
    let mut examples: Vec<Example> = Vec::new();
    for line in console_block.lines() {
        if let Some(command) = line.strip_prefix("$ ") {
            examples.push(Example {
                command,
                output: String::new(),
            });
        } else if let Some(example) = examples.last_mut() {
            example.output += line;
            example.output += "\n";
        }
    }
    examples
}

/// A folder with a copy of `models`, so that an example may write files.
fn folder_with_models() -> Scratch {
    let folder = Scratch::new();
    let copy = format!("cp -r '{}' .", project_path("models").display());
    folder.shell(&copy).output();
    folder
}

/// The commands that `taktline --help` lists.
fn commands() -> Vec<String> {
    let help = Scratch::new().shell("taktline --help").output();
    let is_command = |word: &&str| {
        let is_name = word.starts_with(|c: char| c.is_ascii_lowercase());
        is_name && !["help", "taktline"].contains(word)
    };
    // A command is indented by two spaces, and so is an example. Other lines have more or none.
    help.lines()
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(is_command)
        .map(str::to_owned)
        .collect()
}

#[test]
fn every_console_block_shows_the_real_output() {
    let mut examples_run = 0;
    for page in pages() {
        let text = project_file(&page);
        // The commands of a page run in order in one folder, so one may use what another wrote.
        let folder = folder_with_models();
        for example in code_blocks(&text, "console").into_iter().flat_map(examples) {
            let run = folder.shell(&format!("{} 2>&1", example.command));
            assert_eq!(
                run.stdout.trim_end(),
                example.output.trim_end(),
                "{page}: {}",
                example.command
            );
            examples_run += 1;
        }
    }
    assert!(examples_run > 10);
}

#[test]
fn every_yaml_block_is_a_model() {
    let mut models_read = 0;
    for page in pages() {
        for model in code_blocks(&project_file(&page), "yaml") {
            let run = piped(model, "analyze");
            assert_eq!(run.code, Some(0), "{page}: {}", run.stderr);
            models_read += 1;
        }
    }
    assert!(models_read > 1);
}

#[test]
fn every_link_leads_somewhere() {
    for page in pages() {
        for link_and_rest in project_file(&page).split("](").skip(1) {
            let target = link_and_rest.split([')', '#']).next().unwrap();
            let is_on_the_web = target.contains("://");
            let exists = project_path(&page).with_file_name(target).exists();
            assert!(is_on_the_web || exists, "{page}: {target}");
        }
    }
}

#[test]
fn every_command_has_examples_in_its_help_that_run() {
    let folder = folder_with_models();
    folder
        .shell("cp models/bottling.yaml line.yaml; cp models/import/chair.csv tasks.csv")
        .output();
    let commands = commands();
    assert!(commands.len() >= 14, "{commands:?}");
    for command in commands {
        let help = folder.shell(&format!("taktline {command} --help")).output();
        let (_, examples) = help.split_once("Examples:\n").unwrap();
        assert_contains(examples, &command);
        for example in examples.lines() {
            let run = folder.shell(example);
            assert_eq!(run.code, Some(0), "{example}: {}", run.stderr);
        }
    }
}
