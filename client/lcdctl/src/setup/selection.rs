//! Which module on which wires: from the flags, from what answers on I2C, and from questions.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use lcdd_hardware::catalogue::{Guide, guides};
use lcdd_hardware::panel::Panel;
use lcdd_hardware::report::Answer;
use lcdd_protocol::hint::unknown;

use super::entry::Entry;
use super::scan::{self, HEADER_I2C};
use super::{module_list, prompt};
use crate::{modules, output};

#[derive(clap::Args)]
pub struct Selection {
    /// One of those that `lcdctl modules` lists. With it, setup asks no questions
    pub module: Option<String>,
    /// How it is connected, as `lcdctl modules` names it [default: the module's first]
    #[arg(long, value_name = "NAME")]
    wiring: Option<String>,
    /// Its I2C bus, as a path or a number [default: /dev/i2c-1]
    #[arg(long, value_name = "BUS", value_parser = i2c_bus)]
    i2c: Option<String>,
    /// Its I2C address in hex, such as 0x3d [default: the module's usual one]
    #[arg(long, value_parser = address)]
    address: Option<u8>,
    /// Its SPI device [default: /dev/spidev0.0]
    #[arg(long, value_name = "DEVICE", conflicts_with_all = ["i2c", "address"])]
    spi: Option<String>,
}

impl Selection {
    /// Settles what the flags leave open. If the daemon `simulates`, only a named bus is probed.
    pub fn complete(&self, simulates: bool) -> Result<Entry> {
        let is_on_header = !simulates && self.i2c.is_none() && self.spi.is_none();
        if is_on_header && self.module.is_none() {
            scan::print_buses_that_are_off(|_| true)?;
        }
        let may_scan = self.i2c.is_some() || is_on_header && Path::new(HEADER_I2C).exists();
        let scan = || may_scan.then(|| scan::scan(self.i2c.as_deref()));
        let (typed, answers) = match &self.module {
            Some(typed) => (typed.clone(), None),
            None => {
                let answers = scan();
                match &answers {
                    Some(Ok(answers)) => scan::print(answers)?,
                    Some(Err(error)) => {
                        output::paragraph(format!("I2C cannot be searched: {error:#}"))?
                    }
                    None => {}
                }
                let answers = answers.and_then(Result::ok).unwrap_or_default();
                let likeliest = scan::likeliest(&answers).and_then(|it| it.modules.first());
                let default = likeliest.map_or("", |it| &it.module);
                (module_list::ask_for_module(default)?, Some(answers))
            }
        };
        let (module, order_code) = modules::find(&typed)?;
        let wiring = self.wiring(module, answers.as_deref().unwrap_or_default())?;
        if is_on_header && self.module.is_some() {
            let is_needed = |key: &str| wiring.config.iter().any(|line| line.starts_with(key));
            scan::print_buses_that_are_off(is_needed)?;
        }
        let address = match (self.address, wiring.addresses.first()) {
            (Some(address), _) => Some(address),
            (None, None) => None,
            (None, Some(&usual)) => {
                let answers = answers.or_else(|| scan()?.ok()).unwrap_or_default();
                Some(self.address_among(&answers, &wiring, usual)?)
            }
        };
        Ok(Entry {
            module_name: format!("{}{order_code}", module.name),
            module,
            wiring,
            device: self.i2c.clone().or(self.spi.clone()),
            address,
        })
    }

    fn wiring(&self, module: &Panel, answers: &[Answer]) -> Result<Guide> {
        let is_on_i2c = self.i2c.is_some() || self.address.is_some();
        let is_on_that_bus = |wiring: &Guide| match wiring.addresses.is_empty() {
            true => !is_on_i2c && (self.spi.is_none() || wiring.name == "spi"),
            false => self.spi.is_none(),
        };
        let possible = Vec::from_iter(guides(module).into_iter().filter(is_on_that_bus));
        let names = Vec::from_iter(possible.iter().map(|wiring| wiring.name.as_str()));
        let choose = |name: &str| {
            let found = possible
                .iter()
                .find(|it| it.name.eq_ignore_ascii_case(name));
            found
                .cloned()
                .with_context(|| unknown("wiring", name, &names))
        };
        let Some(first) = possible.first().cloned() else {
            let (name, all) = (module.name, modules::wiring_names(module).join(", "));
            bail!("a {name} cannot be on that bus; its wirings are: {all}");
        };
        if let Some(name) = &self.wiring {
            return choose(name);
        }
        if self.module.is_some() || possible.len() == 1 {
            return Ok(first);
        }
        let mut candidates = scan::likeliest(answers)
            .into_iter()
            .flat_map(|it| &it.modules);
        let seen = candidates.find(|candidate| candidate.module == module.name);
        let likeliest = seen
            .and_then(|seen| choose(&seen.wiring).ok())
            .unwrap_or(first);
        if names.contains(&"pcf8574") {
            output::paragraph("The usual I2C backpack is a pcf8574.")?;
        }
        let question = format!("How is it connected ({})?", names.join(", "));
        Ok(prompt::ask(&question, &likeliest.name, choose)?.unwrap_or(likeliest))
    }

    /// Any device may be a sensor or a relay board, so the user must vouch for one that is not at
    /// an address which this kind of display comes with.
    fn address_among(&self, answers: &[Answer], wiring: &Guide, usual: u8) -> Result<u8> {
        let found = answers.iter().map(|answer| answer.address);
        let found: Vec<u8> = found.filter(|it| wiring.addresses.contains(it)).collect();
        let is_safe = |address: u8| {
            scan::is_for_displays(address)
                && wiring.addresses.iter().take(2).any(|&it| it == address)
        };
        let listed = Vec::from_iter(found.iter().map(|address| format!("{address:#04x}")));
        let listed = listed.join(" and ");
        let safe: Vec<u8> = found.iter().copied().filter(|&it| is_safe(it)).collect();
        if self.module.is_some() {
            let is_clear = found.is_empty() || safe.contains(&usual);
            // People paste what an error suggests.
            let advice = match safe.first() {
                Some(address) => format!("add --address {address:#04x} if that is the display"),
                None => "check the display's wires, or give its own address with --address".into(),
            };
            ensure!(
                is_clear,
                "something answers at {listed}, which may be a relay board or a sensor; {advice}"
            );
            return Ok(usual);
        }
        let default = match (&found[..], &safe[..]) {
            ([], _) if is_safe(usual) => return Ok(usual),
            ([only], [_]) if *only == usual => return Ok(usual),
            (_, [only]) => format!("{only:#04x}"),
            _ => String::new(),
        };
        let question = match found.is_empty() {
            true => format!("At which I2C address is it (often {usual:#04x})?"),
            false => format!("At which I2C address is it (found: {listed})?"),
        };
        let accept = |text: &str| address(text).map_err(anyhow::Error::msg);
        prompt::ask(&question, &default, accept)?.context("no address was chosen; add --address")
    }
}

fn i2c_bus(text: &str) -> Result<String, &'static str> {
    match text.parse::<u32>() {
        Ok(number) => Ok(format!("/dev/i2c-{number}")),
        Err(_) if text.starts_with('/') => Ok(text.to_owned()),
        Err(_) => Err("expected a number, or a path such as /dev/i2c-1"),
    }
}

/// Always in hex, as `i2cdetect` prints it. Boards are often marked with twice the address.
fn address(text: &str) -> Result<u8, String> {
    let digits = text.trim().to_ascii_lowercase();
    match u8::from_str_radix(digits.trim_start_matches("0x"), 16) {
        Ok(address @ 0x08..=0x77) => Ok(address),
        Ok(doubled @ 0x78..=0xef) => Err(format!(
            "that includes the read/write bit; did you mean {:#04x}?",
            doubled >> 1
        )),
        _ => Err("expected an address from 0x08 to 0x77, such as 0x3c".to_owned()),
    }
}
