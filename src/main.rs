//! The `taktline` program.

use std::process::ExitCode;

use color_eyre::config::HookBuilder;

fn main() -> ExitCode {
    // A panic is a fault of ours, and gets a full report. Setting that up takes time, so it waits for the panic.
    // A user's mistake never comes here: it gets a plain message.
    std::panic::set_hook(Box::new(|panic| {
        let (panic_hook, _) = HookBuilder::default().into_hooks();
        panic_hook.into_panic_hook()(panic);
    }));
    taktline::run()
}
