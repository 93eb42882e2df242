//! The flags of every command, and the bus, display and layer that they name.

use anyhow::Result;
use lcdd_client::{Client, Display, Endpoint, Error, LayerOptions};
use serde_json::Value;

use crate::target::Target;
use crate::{flags, output};

#[derive(clap::Args)]
#[command(next_help_heading = "Global options")]
pub struct Globals {
    /// system, session or a D-Bus address
    #[arg(long, global = true, env = "LCDD_BUS", hide_env_values = true)]
    #[arg(default_value = "system")]
    pub bus: String,
    /// The display [default: the first]
    #[arg(short, long, global = true, value_name = "NAME")]
    #[arg(env = "LCDD_DISPLAY", hide_env_values = true)]
    pub display: Option<String>,
    /// Answer a query in JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Draw on your layer of this name, which stays after lcdctl exits
    #[arg(long, global = true, value_name = "NAME")]
    pub layer: Option<String>,
    /// With --layer: higher covers lower [default: 0]
    #[arg(long, global = true, value_name = "N", allow_negative_numbers = true)]
    pub priority: Option<i32>,
    /// With --layer: where it lies, in pixels or cells [default: the whole display]
    #[arg(long, global = true, value_name = "X,Y,WIDTH,HEIGHT")]
    #[arg(value_parser = flags::numbers::<4>, allow_hyphen_values = true)]
    pub region: Option<[i32; 4]>,
    /// With --layer: take turns of this length with other pages, such as 5s
    #[arg(long, global = true, value_name = "TIME", value_parser = flags::milliseconds)]
    pub duration: Option<i32>,
    /// With --layer: close it when nothing was drawn on it for this long. Also ends a menu
    #[arg(long, global = true, value_name = "TIME", value_parser = flags::milliseconds)]
    pub timeout: Option<i32>,
}

impl Globals {
    pub fn endpoint(&self) -> Endpoint {
        Endpoint::new(&self.bus, self.display.as_deref())
    }

    /// Prints the answer to a query, in the form that `--json` chooses.
    pub fn answer(&self, json: Value, text: String) -> Result<()> {
        match self.json {
            true => output::json(&json),
            false => output::line(text),
        }
    }

    pub async fn client(&self) -> Result<Client, Error> {
        self.endpoint().connect().await
    }

    pub async fn display(&self) -> Result<Display, Error> {
        self.endpoint().open().await
    }

    pub async fn target(&self) -> Result<Target> {
        Ok(self.target_on(self.display().await?).await?)
    }

    /// Runs `draw` to its end, and starts it again after each restart of the daemon or the bus. It
    /// waits for a display that is not there, so look for a mistake in the flags first.
    pub async fn keep_drawing<T>(
        &self,
        mut draw: impl AsyncFnMut(&Target) -> Result<T>,
    ) -> Result<T> {
        let work = async |display: Display| loop {
            match draw(&self.target_on(display.clone()).await?)
                .await
                .map_err(anyhow::Error::downcast)
            {
                Ok(value) => return Ok(Ok(value)),
                // The layer has timed out or was closed, which is no outage.
                Err(Ok(Error::NotFound(_))) if self.layer.is_some() => {}
                // `keep_open` waits out the library's errors. Any other ends the command.
                Err(Ok(error)) => return Err(error),
                Err(Err(other)) => return Ok(Err(other)),
            }
        };
        self.endpoint().keep_open(work, wait_out).await?
    }

    async fn target_on(&self, display: Display) -> Result<Target, Error> {
        let layer = match &self.layer {
            Some(name) => Some(display.create_layer(&self.layer_options(name)).await?),
            None => None,
        };
        Ok(Target { display, layer })
    }

    pub fn layer_options(&self, name: &str) -> LayerOptions {
        let mut options = LayerOptions::new().name(name).keep(true);
        options.priority = self.priority;
        options.duration_ms = self.duration;
        options.timeout_ms = self.timeout;
        match self.region {
            Some([x, y, width, height]) => options.x(x).y(y).width(width).height(height),
            None => options,
        }
    }
}

/// A long run waits for a daemon or a display that has gone. No wait mends the other errors.
pub fn wait_out(error: Error) -> Result<(), Error> {
    match error {
        Error::NoBus(_) | Error::NotRunning | Error::NotFound(_) | Error::Failed(_) => {
            output::warn(format!("waiting for the display: {error}"));
            Ok(())
        }
        _ => Err(error),
    }
}
