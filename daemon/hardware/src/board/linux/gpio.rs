//! GPIO lines, through version 2 of the kernel's character device, which came with Linux 5.10.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::{Path, PathBuf};
use std::time::Duration;

use gpio_cdev::{LineRequestFlags, MultiLineHandle};
use gpiocdev::line::{Bias, EdgeDetection, EdgeKind, Values};
use gpiocdev::{Chip, Request};

use crate::board::{Lines, header};

const CONSUMER: &str = "lcdd";

/// As many lines as [`Lines::set`] has bits for.
const MAX_OUTPUTS: usize = u32::BITS as usize;

/// The edges that the kernel keeps until they are read.
const QUEUED_EDGES: u32 = 256;

/// Claims outputs, each `(offset, first level)`.
pub fn claim_outputs(chip: Option<&str>, lines: &[(u32, bool)]) -> io::Result<Box<dyn Lines>> {
    if lines.len() > MAX_OUTPUTS {
        return Err(io::Error::other("too many lines for one request"));
    }
    let offsets = Vec::from_iter(lines.iter().map(|&(offset, _)| offset));
    let chip = chip_with_free(chip, &offsets)?;
    // Whatever makes version 1 fail, version 2 either works or tells the cause.
    if let Ok(handle) = claim_with_version_1(&chip, lines) {
        return Ok(Box::new(handle));
    }
    let values = Values::from_iter(lines.iter().map(|&(offset, high)| (offset, high.into())));
    let request = Request::builder()
        .on_chip(chip)
        .with_consumer(CONSUMER)
        .with_output_lines(&values)
        .request()
        .map_err(to_io)?;
    Ok(Box::new(Outputs {
        request,
        offsets,
        values,
    }))
}

struct Outputs {
    request: Request,
    offsets: Vec<u32>,
    /// Has every line, since a Pi 5's timing relies on each call rewriting them all.
    values: Values,
}

impl Lines for Outputs {
    fn set(&mut self, levels: u32) -> io::Result<()> {
        for (bit, &offset) in self.offsets.iter().enumerate() {
            self.values.set(offset, (levels >> bit & 1 == 1).into());
        }
        self.request.set_values(&self.values).map_err(to_io)
    }
}

/// Version 1 sets lines with fewer instructions, which a Zero's parallel bus feels. From Linux 7.1,
/// kernels leave it out by default.
fn claim_with_version_1(
    chip: &Path,
    lines: &[(u32, bool)],
) -> Result<MultiLineHandle, gpio_cdev::Error> {
    let levels = lines.iter().map(|&(offset, high)| (offset, u8::from(high)));
    let (offsets, levels): (Vec<_>, Vec<_>) = levels.unzip();
    let lines = gpio_cdev::Chip::new(chip)?.get_lines(&offsets)?;
    lines.request(LineRequestFlags::OUTPUT, &levels, CONSUMER)
}

impl Lines for MultiLineHandle {
    fn set(&mut self, levels: u32) -> io::Result<()> {
        let values: [u8; MAX_OUTPUTS] = std::array::from_fn(|bit| (levels >> bit & 1) as u8);
        self.set_values(&values[..self.num_lines()])
            .map_err(io::Error::other)
    }
}

/// Lines with a switch on each. The descriptor is readable while an edge waits.
pub struct Inputs {
    request: Request,
    offsets: Vec<u32>,
}

/// A contact has closed or opened.
#[derive(Debug, Clone, Copy)]
pub struct Edge {
    /// On the kernel's monotonic clock.
    pub time: Duration,
    /// Its place among the lines that were claimed.
    pub contact: usize,
    pub closed: bool,
}

impl Inputs {
    /// Claims each `(offset, level while closed)`, and pulls it to the other level.
    pub fn claim(chip: Option<&str>, lines: &[(u32, bool)]) -> io::Result<Self> {
        let offsets = Vec::from_iter(lines.iter().map(|&(offset, _)| offset));
        let mut builder = Request::builder();
        builder
            .on_chip(chip_with_free(chip, &offsets)?)
            .with_consumer(CONSUMER)
            .with_kernel_event_buffer_size(QUEUED_EDGES)
            .as_input()
            .with_edge_detection(EdgeDetection::BothEdges);
        for &(offset, is_active_high) in lines {
            let line = builder.with_line(offset);
            match is_active_high {
                true => line.with_bias(Bias::PullDown),
                false => line.with_bias(Bias::PullUp).as_active_low(),
            };
        }
        let request = builder.request().map_err(to_io)?;
        Ok(Self { request, offsets })
    }

    /// Whether each contact is closed now.
    pub fn closed(&self) -> io::Result<Vec<bool>> {
        let is_closed = |&offset| Ok(self.request.value(offset).map_err(to_io)?.into());
        self.offsets.iter().map(is_closed).collect()
    }

    /// Takes all the edges that wait. It blocks while there is none.
    pub fn read_edges(&self) -> io::Result<Vec<Edge>> {
        // gpiocdev 0.8's `read_edge_event` takes several from the kernel, and returns only the first.
        let mut buffer = self.request.new_edge_event_buffer(QUEUED_EDGES as usize);
        let mut edges = Vec::new();
        loop {
            let event = buffer.read_event().map_err(to_io)?;
            let contact = self.offsets.iter().position(|&line| line == event.offset);
            edges.extend(contact.map(|contact| Edge {
                time: Duration::from_nanos(event.timestamp_ns),
                contact,
                closed: event.kind == EdgeKind::Rising,
            }));
            if buffer.is_empty() {
                return Ok(edges);
            }
        }
    }
}

impl AsFd for Inputs {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.request.as_fd()
    }
}

/// The chip's node, and those of `offsets` that are in use, each with its holder. Claims nothing.
fn holders(chip: Option<&str>, offsets: &[u32]) -> io::Result<(PathBuf, Vec<(u32, String)>)> {
    let chip = find_chip(chip)?;
    let about = chip.info().map_err(to_io)?;
    let mut held = Vec::new();
    for &offset in offsets {
        if offset >= about.num_lines {
            return Err(io::Error::other(format!(
                "the chip {} has only {} lines, counted from 0",
                about.label, about.num_lines
            )));
        }
        let line = chip.line_info(offset).map_err(to_io)?;
        if line.used {
            let holder = Some(line.consumer).filter(|name| !name.is_empty());
            held.push((offset, holder.unwrap_or("the kernel".to_owned())));
        }
    }
    Ok((chip.path().to_owned(), held))
}

/// The chip's node, and those of `offsets` that someone other than lcdd holds, and who.
pub fn line_holders(
    chip: Option<&str>,
    offsets: &[u32],
) -> io::Result<(PathBuf, Vec<(u32, String)>)> {
    let (node, mut held) = holders(chip, offsets)?;
    held.retain(|(_, holder)| holder != CONSUMER);
    Ok((node, held))
}

/// The kernel's own refusal would not name the holder.
fn chip_with_free(chip: Option<&str>, offsets: &[u32]) -> io::Result<PathBuf> {
    let (node, held) = holders(chip, offsets)?;
    if let Some((line, holder)) = held.first() {
        let message = format!("line {line} is held by {holder}");
        return Err(io::Error::new(io::ErrorKind::ResourceBusy, message));
    }
    Ok(node)
}

/// Whether a Pi's header is there, as far as this user may look.
pub fn has_header() -> bool {
    find_chip(None).is_ok()
}

fn find_chip(wanted: Option<&str>) -> io::Result<Chip> {
    let labels = match wanted {
        Some(node) if node.starts_with('/') || node.starts_with("gpiochip") => {
            return open_chip(&Path::new("/dev").join(node));
        }
        Some(ref label) => std::slice::from_ref(label),
        None => &header::LABELS,
    };
    let (mut others, mut failure) = (Vec::new(), None);
    for node in gpiocdev::chip::chips().map_err(to_io)? {
        match open_chip(&node).and_then(|chip| Ok((chip.info().map_err(to_io)?.label, chip))) {
            Ok((label, chip)) if labels.contains(&label.as_str()) => return Ok(chip),
            Ok((label, _)) => others.push(label),
            Err(error) => failure = Some(error),
        }
    }
    // A chip that could not be opened may be the one.
    Err(failure.unwrap_or_else(|| {
        let found = match others.is_empty() {
            true => "none".to_owned(),
            false => others.join(", "),
        };
        let message = format!(
            "no GPIO chip is labelled {} (found: {found})",
            labels.join(" or ")
        );
        io::Error::new(io::ErrorKind::NotFound, message)
    }))
}

fn open_chip(node: &Path) -> io::Result<Chip> {
    Chip::from_path(node)
        .map_err(to_io)
        .map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", node.display())))
}

fn to_io(error: gpiocdev::Error) -> io::Error {
    match error {
        gpiocdev::Error::Os(errno) | gpiocdev::Error::Uapi(_, gpiocdev_uapi::Error::Os(errno)) => {
            io::Error::from_raw_os_error(errno.0)
        }
        other => io::Error::other(other),
    }
}
