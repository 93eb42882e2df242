//! Shows standard input as it comes, through restarts of the daemon and of the bus.

use std::io;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use tokio::sync::watch;

use crate::globals::Globals;
use crate::target::Target;
use crate::text;

/// Once the input has ended, a daemon that stays away must not hold up a script for ever.
const LAST_WAIT: Duration = Duration::from_secs(30);

/// What a command remembers of its input.
pub trait Contents: Clone + Send + Sync + 'static {
    /// Takes the next piece of text, and returns whether there is something new to show.
    fn read(&mut self, piece: &str) -> bool;

    /// The same, for the end of the input.
    fn end(&mut self) -> bool {
        false
    }
}

/// Reads the input at its own pace, and calls `show` with whatever is newest. Returns the last
/// contents, once they are on the screen.
pub async fn stdin<C: Contents>(
    globals: &Globals,
    contents: C,
    show: impl AsyncFn(&Target, &C) -> Result<()>,
) -> Result<C> {
    let (writer, mut newest) = watch::channel(contents);
    let reader = std::thread::spawn(move || {
        let read = |piece: &str| _ = writer.send_if_modified(|contents| contents.read(piece));
        text::decode(io::stdin(), read).inspect(|()| _ = writer.send_if_modified(C::end))
    });
    let mut until_end = newest.clone();
    let giving_up = async {
        until_end.wait_for(|_| false).await.ok();
        tokio::time::sleep(LAST_WAIT).await;
    };
    let drawing = globals.keep_drawing(async |target| {
        loop {
            let contents = newest.borrow_and_update().clone();
            show(target, &contents).await?;
            target.keep_pace().await?;
            if newest.changed().await.is_err() {
                target.flush().await?;
                return Ok(contents);
            }
        }
    });
    let last = tokio::select! {
        last = drawing => last?,
        () = giving_up => bail!("the input has ended, and the display is still away"),
    };
    reader.join().ok().context("cannot read standard input")??;
    Ok(last)
}
