//! The end of setup: the test pattern on the new display, and what to try next.

use std::time::Duration;

use anyhow::{Context, Result};
use lcdd_client::Client;
use lcdd_images::surface::Surface;
use rustix::time::{ClockId, clock_gettime};
use tokio::time::sleep;

use super::entry::Entry;
use crate::{output, pattern};

/// After a reload, programs such as the dashboard get this long to make their layers again.
const RETURN_TIME: Duration = Duration::from_secs(1);
/// How long the pattern covers them.
const VIEWING_TIME: Duration = Duration::from_secs(10);

pub async fn show(client: &Client, name: &str, entry: &Entry) -> Result<()> {
    let display = client.display(name).await?;
    let surface = Surface::of(display.info().await?);
    let now = Duration::try_from(clock_gettime(ClockId::Monotonic))?;
    // The pattern stays on an idle display after setup ends, but never hides the dashboard.
    let options = pattern::on_top("setup").give_way_since(now.as_secs_f64());
    let layer = display.create_layer(&options.leave_picture(true)).await?;
    let shown = pattern::show(&display, &layer, &surface).await;
    shown.with_context(|| {
        let reboot = match entry.wiring.boot_config.is_empty() {
            true => "",
            false => "turn the bus on if it is off, or ",
        };
        format!("the config is saved, but nothing shows yet ({reboot}run `lcdctl doctor`)")
    })?;
    output::line("")?;
    pattern::explain(&surface)?;
    print_next_steps(client, name).await?;

    sleep(RETURN_TIME).await;
    let layers = display.layers().await?;
    if layers.iter().filter(|layer| layer.visible).count() > 1 {
        let seconds = VIEWING_TIME.as_secs();
        output::paragraph(format!(
            "Another program uses this display, and gets it back in {seconds} seconds."
        ))?;
        sleep(VIEWING_TIME).await;
    }
    layer.close().await?;
    Ok(display.flush().await?)
}

async fn print_next_steps(client: &Client, name: &str) -> Result<()> {
    let is_first = client.first_display().await?.info().await?.name == name;
    let lcdctl = match is_first {
        true => "lcdctl".to_owned(),
        false => format!("lcdctl -d {}", shell_word(name)),
    };
    let dashboard = match is_first {
        true => "sudo systemctl enable --now lcdd-dashboard".to_owned(),
        false => format!("{lcdctl} dashboard"),
    };
    let steps = [
        (format!("sudo {lcdctl} calibrate"), "adjusts the picture"),
        (format!("{lcdctl} text Hello world"), "shows your own text"),
        (format!("{lcdctl} clear"), "removes it"),
        (dashboard, "shows this machine's status"),
    ];
    output::line("")?;
    output::paragraph("What to try next:")?;
    output::table(steps.map(|(command, effect)| [format!("  {command}"), effect.to_owned()]))
}

pub fn shell_word(word: &str) -> String {
    match word
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c))
    {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
