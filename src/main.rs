//! The `taktline` program.

use std::process::ExitCode;

use color_eyre::config::HookBuilder;

fn main() -> ExitCode {
    // Only a fault of ours gets this report, so it is set up only then. A user's mistake gets a plain message.
    std::panic::set_hook(Box::new(|fault| {
        HookBuilder::default().into_hooks().0.into_panic_hook()(fault)
    }));
    taktline::run()
}
