//! `calibrate`: finds the best contrast and tuning with the arrow keys.

use std::io::{self, Write};

use anyhow::{Result, bail};
use lcdd_client::{Display, Error, Tunable};
use lcdd_images::surface::Surface;
use lcdd_protocol::hint::printable;
use tokio::signal::unix::{SignalKind, signal};

use crate::globals::Globals;
use crate::keyboard::{Key, Keys};
use crate::{output, pattern, setup};

/// Wide enough to wipe the longest status that came before.
const STATUS_WIDTH: usize = 50;

/// The keys do not step the booster, since one press could take the chip past its rating.
const BOOSTER_ADVICE: &str = "if it is pale even at contrast 100, measure VOUT on pin 7. Only if that \
    is under 14 V, run `sudo lcdctl tune booster=6` and measure again: the limit is 15 V";

/// What the keys can step. The contrast is first, if there is one.
#[derive(Clone)]
struct Settings {
    contrast: Option<i32>,
    tuning: Vec<Tunable>,
}

pub async fn run(globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    let surface = Surface::of(display.info().await?);
    let layer = display.create_layer(&pattern::on_top("calibrate")).await?;
    pattern::show(&display, &layer, &surface).await?;

    let name = &surface.display.name;
    let original = Settings {
        contrast: surface.display.contrast,
        tuning: display.tunables().await?,
    };
    original.introduce(name);
    if surface.display.module == "BO128128C" {
        output::warn(BOOSTER_ADVICE);
    }
    let mut settings = original.clone();
    let is_kept = settings.follow_keys(&display).await;
    let _ = writeln!(io::stderr());
    layer.close().await?;
    if is_kept? || original.count() == 0 {
        return settings.keep(&original, name, globals).await;
    }
    if settings.tuning != original.tuning {
        let keys = original
            .tuning
            .iter()
            .map(|it| (it.key.as_str(), it.value.as_str()));
        display.tune(&keys.collect::<Vec<_>>()).await?;
    }
    if let Some(level) = original.contrast {
        display.set_contrast(level).await?;
    }
    bail!("cancelled; the settings are as they were")
}

impl Settings {
    fn count(&self) -> usize {
        usize::from(self.contrast.is_some()) + self.tuning.len()
    }

    /// The tuning key at this place among all the settings, or `None` for the contrast.
    fn tunable(&self, index: usize) -> Option<&Tunable> {
        self.tuning
            .get(index.checked_sub(self.contrast.is_some().into())?)
    }

    fn introduce(&self, name: &str) {
        if self.contrast.is_none() {
            output::warn(format!(
                "{name} has no contrast control; turn its potentiometer, then press Enter"
            ));
        }
        if self.count() > 0 {
            output::warn("arrow keys change the setting, Enter saves your changes, Escape cancels");
        }
        if self.count() > 1 {
            output::warn("Tab goes to the next setting; all but the contrast need root");
        }
    }

    /// Steps the settings until the user keeps them, which gives true, or cancels.
    async fn follow_keys(&mut self, display: &Display) -> Result<bool> {
        let mut terminations = signal(SignalKind::terminate())?;
        let mut hangups = signal(SignalKind::hangup())?;
        let mut keys = Keys::listen()?;
        let mut index = 0;
        loop {
            self.print_status(index);
            let key = tokio::select! {
                key = keys.next() => key,
                _ = terminations.recv() => Some(Key::Cancel),
                _ = hangups.recv() => Some(Key::Cancel),
            };
            // This counts as activity, so the display neither dims nor blanks meanwhile.
            display.set_powered(true).await?;
            let count = self.count().max(1);
            match key {
                Some(Key::More) => self.step(display, index, 1).await?,
                Some(Key::Less) => self.step(display, index, -1).await?,
                Some(Key::Next) => index = (index + 1) % count,
                Some(Key::Previous) => index = (index + count - 1) % count,
                Some(Key::Accept) | None => return Ok(true),
                Some(Key::Cancel) => return Ok(false),
            }
        }
    }

    async fn step(&mut self, display: &Display, index: usize, step: i32) -> Result<()> {
        let Some(tunable) = self.tunable(index) else {
            if let Some(level) = &mut self.contrast {
                *level = (*level + step).clamp(0, 100);
                display.set_contrast(*level).await?;
            }
            return Ok(());
        };
        let Some(value) = neighbor(&tunable.choices, &tunable.value, step) else {
            return Ok(());
        };
        let outcome = match display.tune(&[(&tunable.key, value)]).await {
            Ok(()) => display.flush().await,
            refusal => refusal,
        };
        // The user may go on: the next value, or the last one, may do better.
        let problem = match outcome {
            Ok(()) => None,
            Err(Error::AccessDenied(_)) => Some(format!(
                "only root may change {}; run this with sudo",
                tunable.key
            )),
            Err(error @ (Error::InvalidArgs(_) | Error::Offline(_))) => Some(error.to_string()),
            Err(error) => return Err(error.into()),
        };
        if let Some(problem) = problem {
            let _ = writeln!(io::stderr());
            output::warn(problem);
        }
        self.tuning = display.tunables().await?;
        Ok(())
    }

    fn print_status(&self, index: usize) {
        let setting = match (self.tunable(index), self.contrast) {
            (Some(tunable), _) => format!("{} {}", tunable.key, tunable.value),
            (None, Some(level)) => format!("contrast {level}"),
            (None, None) => return,
        };
        let status = match self.count() {
            1 => setting,
            count => format!("{}/{count}  {setting}", index + 1),
        };
        let _ = write!(io::stderr(), "\r{:STATUS_WIDTH$}", printable(&status));
    }

    /// Saves the tuning, as lcdd itself does the contrast, and prints both as lines of a config.
    async fn keep(&self, original: &Self, name: &str, globals: &Globals) -> Result<()> {
        if let Some(level) = self.contrast {
            output::line(format!("contrast = {level}"))?;
        }
        if self.tuning == original.tuning {
            return Ok(());
        }
        let keys = Vec::from_iter(
            self.tuning
                .iter()
                .map(|it| (it.key.as_str(), toml_value(&it.value))),
        );
        let pairs = Vec::from_iter(keys.iter().map(|(key, value)| format!("{key} = {value}")));
        output::line(format!("tuning = {{ {} }}", pairs.join(", ")))?;
        output::warn(
            match setup::save_tuning(&globals.client().await?, name, &keys).await {
                Ok(path) => format!("saved the tuning in {}", path.display()),
                Err(error) => format!(
                    "the tuning is not saved: {error:#}. It lasts until lcdd reloads, \
                 unless you put that line in the [[display]] named {name}"
                ),
            },
        );
        Ok(())
    }
}

/// The choice that lies one step from `value`. Of two choices, either step gives the other.
fn neighbor<'a>(choices: &'a [String], value: &str, step: i32) -> Option<&'a str> {
    let place = choices.iter().position(|choice| choice == value)?;
    let next = match choices.len() {
        2 => 1 - place,
        _ => place.checked_add_signed(step as isize)?,
    };
    choices.get(next).map(String::as_str)
}

fn toml_value(value: &str) -> String {
    match value.parse::<f64>().is_ok() || value.parse::<bool>().is_ok() {
        true => value.to_owned(),
        false => format!("\"{value}\""),
    }
}
