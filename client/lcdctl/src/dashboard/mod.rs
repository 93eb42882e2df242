//! `lcdctl dashboard`: status pages that need no code.
//!
//! `config` reads pages of rows, `layout` places them on a screen, `paint` draws them with the
//! latest `values`, and `service` keeps them on the display, where they take `turns`.

mod condition;
mod config;
mod font;
mod icon;
mod layout;
mod log;
mod once;
mod page;
mod paint;
mod rect;
mod ruler;
mod screen;
mod service;
mod signals;
mod template;
mod turns;
mod values;
mod widget;

use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use tokio::task::LocalSet;

use crate::globals::Globals;
use config::Config;
use values::store::Store;

#[derive(clap::Args)]
pub struct Args {
    /// Your own pages and values [default: /etc/lcdd/dashboard.toml, if it exists]
    #[arg(short, long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Draw the first page on the display itself, and exit
    #[arg(long)]
    once: bool,
    /// Only check the file for mistakes
    #[arg(long, conflicts_with = "once")]
    check: bool,
}

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
    ensure!(
        globals.layer.is_none(),
        "the dashboard makes its own layers; set their priority and duration in dashboard.toml"
    );
    let config = Config::load(args.config.as_deref())?;
    if args.check {
        return Ok(());
    }
    let stop = signals::stop()?;
    let mut own = config.own.clone();
    if args.once {
        own.values_mut()
            .for_each(|own| own.origin.limit_silence(config::TIMEOUT));
    }
    let store = Store::new(own, config.every, config.fahrenheit);
    store.load_histories(&config.path, &config.spans());
    let endpoint = service::endpoint(&config, globals);
    let work = async {
        if args.once {
            return Ok(once::draw(&config, &endpoint.open().await?, &store).await?);
        }
        tokio::select! {
            result = service::run(&config, &endpoint, &store) => match result? {},
            never = values::update::collect(&store) => match never {},
        }
    };
    // Dropping the set ends the user's commands.
    let tasks = LocalSet::new();
    let result = tokio::select! {
        result = tasks.run_until(work) => result,
        () = stop => if args.once { Err(anyhow!("interrupted")) } else { Ok(()) },
    };
    store.histories.borrow_mut().save();
    result
}
