//! One module on the board: its controller, its pins, and what every controller has in common.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use fastrand::Rng;
use lcdd_hardware::board::{Clock, header};
use lcdd_hardware::panel::Panel;
use lcdd_hardware::transport::{I2cTarget, Wiring};
use rustix::io::Errno;

use super::chip::{Bus, Chip, Spec};
use super::chips::power_up;
use super::expander::{DRIVEN, Expander};
use super::pins::{Pin, Pins, REGISTER, RESET, SELECT_1};
use super::rules::RuleChecker;
use super::strobe::Strobe;
use super::time::{LONG_AGO, Nanos, now};
use super::{Injection, Rule, lock};

pub struct EmulatedPanel {
    pub clock: Arc<dyn Clock>,
    pub row: Panel,
    pub wiring: Wiring,
    pub spec: Spec,
    /// Never held across a wait.
    state: Mutex<PanelState>,
}

pub struct PanelState {
    pub chip: Box<dyn Chip>,
    pub expander: Option<Expander>,
    /// The last I2C control byte was for data, so that a read gives data and not the status.
    pub reads_data: bool,
    /// The keys that are held down on an expander's inputs, as a bit for each.
    pub keys: u16,
    pub pins: Pins,
    pub rules: RuleChecker,
    pub plugged: bool,
    pub rng: Rng,
    strobe: Strobe,
    powered: Nanos,
    reset_moved: Nanos,
    pub register_moved: Nanos,
    calls_until_failure: Option<u32>,
    hang: Option<Duration>,
    misses_next_strobe: bool,
}

impl EmulatedPanel {
    pub fn new(clock: Arc<dyn Clock>, row: Panel, wiring: Wiring, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (spec, chip) = power_up(&row, &wiring, &mut rng);
        let mut state = PanelState {
            chip,
            expander: None,
            reads_data: false,
            keys: 0,
            pins: resting(&spec),
            rules: RuleChecker::default(),
            plugged: true,
            rng,
            strobe: Strobe::at_rest(wiring.transport.i2c_target().is_none()),
            powered: now(&*clock),
            reset_moved: LONG_AGO,
            register_moved: LONG_AGO,
            calls_until_failure: None,
            hang: None,
            misses_next_strobe: false,
        };
        state.power_expander(&wiring);
        state.observe(&spec, state.powered);
        Self {
            clock,
            row,
            wiring,
            spec,
            state: Mutex::new(state),
        }
    }

    pub fn state(&self) -> MutexGuard<'_, PanelState> {
        lock(&self.state)
    }

    pub fn i2c_target(&self) -> Option<&I2cTarget> {
        self.wiring.transport.i2c_target()
    }

    /// The state at the start of a call, once any hang has passed.
    pub fn begin_call(&self) -> MutexGuard<'_, PanelState> {
        let mut state = self.state();
        let Some(hang) = state.hang.take() else {
            return state;
        };
        drop(state);
        self.clock.wait(hang);
        self.state()
    }

    /// The pin that a GPIO line is wired to.
    pub fn pin_on(&self, chip: Option<&str>, line: u32) -> Option<Pin> {
        let wiring = &self.wiring;
        if header::chip_name(wiring.gpiochip.as_deref()) != header::chip_name(chip) {
            return None;
        }
        let data = wiring.transport.data_lines();
        if let Some(index) = data.iter().position(|&wired| wired == line) {
            // Four lines are DB4 to DB7.
            return Some(Pin::high("data", 1 << (index + 8 - data.len())));
        }
        self.spec
            .pins
            .iter()
            .copied()
            .find(|pin| wiring.pin(pin.key) == Some(line))
    }

    /// Whether another module may be wired to the same line as this pin.
    pub fn can_share(&self, pin: Pin) -> bool {
        pin.role == RESET || pin.role == REGISTER && self.wiring.transport.spi_device().is_some()
    }

    /// Whether its device nodes are gone. An I2C module that is unplugged only stops answering.
    pub fn nodes_missing(&self, state: &PanelState) -> bool {
        !state.plugged && self.i2c_target().is_none()
    }

    /// Lines were claimed, with these first levels.
    pub fn claim_pins(&self, mask: Pins, active: Pins) {
        self.state()
            .drive(&self.spec, mask, active, now(&*self.clock));
    }

    /// One GPIO call.
    pub fn set_pins(&self, mask: Pins, active: Pins) -> io::Result<()> {
        let mut state = self.begin_call();
        if self.nodes_missing(&state) {
            return Err(Errno::NODEV.into());
        }
        if state.call_fails() {
            return Err(Errno::IO.into());
        }
        state.rules.totals.gpio_calls += 1;
        state.drive(&self.spec, mask, active, now(&*self.clock));
        Ok(())
    }

    /// Lines were closed. The chip reacts as they return to rest, but the driver is not to blame.
    pub fn release_pins(&self, mask: Pins) {
        let mut state = self.state();
        state.rules.excused = true;
        state.drive(&self.spec, mask, resting(&self.spec), now(&*self.clock));
        state.rules.excused = false;
    }

    pub fn inject(&self, fault: Injection) {
        let state = &mut *self.state();
        let now = now(&*self.clock);
        match fault {
            Injection::Fail { after } => state.calls_until_failure = Some(after),
            Injection::Hang(time) => state.hang = Some(time),
            Injection::Scramble { seed } if state.plugged => {
                state.scramble(&self.spec, &mut Rng::with_seed(seed), now);
            }
            Injection::Scramble { .. } => {}
            Injection::LoseNibble => state.misses_next_strobe = true,
            Injection::Unplug | Injection::Plug | Injection::BrownOut => {
                state.chip = power_up(&self.row, &self.wiring, &mut state.rng).1;
                state.power_expander(&self.wiring);
                state.powered = now;
                if fault != Injection::BrownOut {
                    state.plugged = fault == Injection::Plug;
                }
            }
        }
        state.observe(&self.spec, now);
    }
}

impl PanelState {
    /// Counts a call towards [`Injection::Fail`].
    pub fn call_fails(&mut self) -> bool {
        let Some(left) = self.calls_until_failure else {
            return false;
        };
        self.calls_until_failure = left.checked_sub(1);
        left == 0
    }

    /// Judges the start of a transfer or a strobe, and says whether the chip hears it.
    pub fn listens(&mut self, spec: &Spec, began: Nanos) -> bool {
        let rules = &mut self.rules;
        if self.pins & RESET != 0 {
            rules.broke(Rule::Sequence, "a write came during reset");
            return false;
        }
        let (powered, reset) = (began - self.powered, began - self.reset_moved);
        rules.waited("the wait after power-up", powered.max(0), spec.power_up);
        rules.timing("the wait after reset", reset, spec.reset_recovery);
        true
    }

    /// Takes note of the light and the voltage.
    pub fn observe(&mut self, spec: &Spec, now: Nanos) {
        self.rules.see_light(self.chip.light(self.pins), now);
        if let Some(max) = spec.max_volts {
            self.rules.see_volts(self.chip.volts(), max);
        }
    }

    /// Passes on to the module what its expander now puts out.
    pub fn follow_expander(&mut self, spec: &Spec, now: Nanos) {
        let active = self.expander.as_ref().map(Expander::pins);
        if let Some(active) = active.filter(|&active| active != self.pins & DRIVEN) {
            self.drive(spec, DRIVEN, active, now);
        }
    }

    /// An expander gets its power with the module, so its first levels are no edges.
    fn power_expander(&mut self, wiring: &Wiring) {
        if let Some(backpack) = wiring.transport.backpack() {
            let expander = self.expander.insert(Expander::new(backpack));
            self.pins = self.pins & !DRIVEN | expander.pins();
        }
    }

    fn scramble(&mut self, spec: &Spec, rng: &mut Rng, now: Nanos) {
        if let Some(expander) = &mut self.expander {
            expander.scramble(rng);
        }
        self.rules.excused = true;
        self.follow_expander(spec, now);
        self.rules.excused = false;
        self.chip.scramble(rng);
    }

    fn drive(&mut self, spec: &Spec, mask: Pins, active: Pins, now: Nanos) {
        let (before, after) = (self.pins, self.pins & !mask | active & mask);
        self.pins = after;
        if (before ^ after) & REGISTER != 0 {
            self.register_moved = now;
        }
        if before & !after & SELECT_1 != 0 {
            self.chip.deselect();
        }
        if (before ^ after) & RESET != 0 {
            if after & RESET == 0 {
                let pulse = now - self.reset_moved;
                self.rules
                    .timing("the reset pulse", pulse, spec.reset_pulse);
            }
            self.reset_moved = now;
            self.chip.reset(&mut self.rng);
        }
        if let Bus::Parallel(timing) = &spec.bus
            && let Some(write) = self
                .strobe
                .step(timing, (before, after), now, &mut self.rules)
            && !std::mem::take(&mut self.misses_next_strobe)
            && self.plugged
            && self.listens(spec, write.began)
        {
            self.chip.write(write, &mut self.rules);
        }
        self.observe(spec, now);
    }
}

fn resting(spec: &Spec) -> Pins {
    spec.pins
        .iter()
        .filter(|pin| pin.rests_active)
        .fold(0, |pins, pin| pins | pin.role)
}
