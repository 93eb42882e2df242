//! `layers` lists and closes layers, and `next` skips to the next one.

use anyhow::{Result, bail};
use lcdd_client::LayerInfo;
use lcdd_protocol::hint::{quote, unknown};

use crate::globals::Globals;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List the layers, lowest first (the default)
    List,
    /// Close layers; what they covered comes back
    Close {
        /// Their names or numbers
        #[arg(required = true, value_name = "NAME|NUMBER")]
        layers: Vec<String>,
    },
}

pub async fn next(globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    display.next_page().await?;
    Ok(display.flush().await?)
}

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    let layers = display.layers().await?;
    match args.action {
        Some(Action::Close { layers: words }) => {
            let numbers = words.iter().map(|word| find(&layers, word));
            for number in numbers.collect::<Result<Vec<u64>>>()? {
                display.close_layer(number).await?;
            }
            Ok(display.flush().await?)
        }
        _ if globals.json => output::json(&layers),
        _ => {
            let heading = [
                "NUMBER", "NAME", "USER", "PRIORITY", "REGION", "KEPT", "SHOWING",
            ];
            let heading = [heading.map(String::from)].into_iter();
            output::table(heading.chain(layers.iter().map(row)))
        }
    }
}

/// Names come before numbers, and the caller's own layers before those of others.
fn find(layers: &[LayerInfo], word: &str) -> Result<u64> {
    let me = rustix::process::geteuid().as_raw();
    let mut found: Vec<&LayerInfo> = layers.iter().filter(|layer| layer.name == word).collect();
    if found.iter().any(|layer| layer.user == me) {
        found.retain(|layer| layer.user == me);
    }
    if found.is_empty() {
        found.extend(layers.iter().find(|layer| word.parse() == Ok(layer.number)));
    }
    match found[..] {
        [layer] => Ok(layer.number),
        [] => {
            let known: Vec<String> = layers.iter().map(label).collect();
            let known: Vec<&str> = known.iter().map(String::as_str).collect();
            bail!(unknown("layer", word, &known))
        }
        _ => bail!(
            "{} layers are called {}; give a number from `lcdctl layers`",
            found.len(),
            quote(word)
        ),
    }
}

fn label(layer: &LayerInfo) -> String {
    match layer.name.as_str() {
        "" => layer.number.to_string(),
        name => name.to_owned(),
    }
}

fn row(layer: &LayerInfo) -> [String; 7] {
    let yes_no = |yes| if yes { "yes" } else { "no" }.to_owned();
    [
        layer.number.to_string(),
        match layer.name.as_str() {
            "" => "-".to_owned(),
            name => name.to_owned(),
        },
        layer.user.to_string(),
        layer.priority.to_string(),
        format!("{},{},{},{}", layer.x, layer.y, layer.width, layer.height),
        yes_no(layer.keep),
        yes_no(layer.showing),
    ]
}
