pub fn run(_: super::args::Dashboard) -> super::Outcome {
    Err(super::Failure::Usage("name a command; see --help".to_owned()))
}
