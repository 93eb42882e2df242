//! No setting takes V0 past its limit.

use lcdd_hardware::config::HardwareConfig;

use super::cases;
use super::rig::Rig;

/// Takes the contrast through every value and across the whole range, and returns the peak V0.
fn peak_volts(module: &str, tuning: &str) -> f64 {
    let mut rig = Rig::new(module, &format!("tuning = {{ {tuning} }}")).started();
    for contrast in (0..=100).chain([0, 100, 255]) {
        rig.contrast = contrast;
        rig.update().unwrap();
    }
    rig.contrast = 100;
    rig.update().unwrap();
    let highest = rig.probe.report().volts.unwrap();
    for contrast in (0..100).rev() {
        rig.contrast = contrast;
        rig.update().unwrap();
    }
    rig.assert_breaks_only(&[]);
    assert_eq!(
        rig.probe.report().peak_volts,
        Some(highest),
        "{module} {tuning} overshoots on the way"
    );
    highest
}

#[test]
fn no_contrast_and_no_tuning_passes_the_absolute_maximum() {
    assert!(peak_volts("BO128128C", "ev = 53") < 14.5);
    assert!(peak_volts("BO9864B", "vop = 127, bias = 4") < 13.5);
    assert!(peak_volts("nhd-c0220biz", "c = 40") < 6.3);
    for rab in 0..8 {
        for supply in [2.7, 3.0, 3.3, 3.5] {
            let peak = peak_volts("BO2002B", &format!("rab = {rab}, supply_volts = {supply}"));
            assert!(
                peak <= 2.0 * supply - 0.8 + 1e-9,
                "Rab {rab} at {supply} V gives {peak} V"
            );
        }
    }
}

#[test]
fn an_st7528_multiplies_its_supply_by_six_only_when_told_to() {
    let factor = |module, keys| {
        Rig::new(module, keys)
            .started()
            .probe
            .report()
            .booster_factor
    };
    for module in ["BO128128C", "erc16064", "nhd-c160100diz"] {
        assert_eq!(factor(module, ""), Some(5), "{module}");
    }
    assert_eq!(factor("BO128128C", "tuning.booster = 6"), Some(6));
}

#[test]
fn a_tuning_that_could_is_refused() {
    for (module, tuning) in [
        ("BO128128C", "ev = 54"),
        ("BO2002B", "supply_volts = 3.6"),
        ("BO2002B", "supply_volts = nan"),
        ("BO2002B", "rab = 7, c = 21"),
        ("BO9864B", "vop = 172"),
        ("nhd-c0220biz", "c = 45"),
        ("dogm128", "ev = 44"),
        ("gfx-hat", "ratio = 7"),
        ("pcd8544", "vop = 91"),
        ("nhd-c160100diz", "ev = 43"),
        ("aqm1602", "supply_volts = 5"),
    ] {
        let text = format!("module = '{module}'\ntuning = {{ {tuning} }}");
        let error = HardwareConfig::parse(&text).err().unwrap();
        assert!(error.contains("is outside"), "{error}");
    }
}

#[test]
fn each_panel_starts_at_its_own_voltage_and_no_contrast_passes_its_limit() {
    for config in cases::usual()
        .into_iter()
        .filter(|config| config.module.ratings.volts > 0.0)
    {
        let (name, ratings) = (config.module.name, config.module.ratings);
        let volts = Rig::of(config).started().probe.report().volts.unwrap();
        assert!(
            (volts - ratings.volts).abs() < 0.06,
            "{name} starts at {volts} V"
        );
        assert!(peak_volts(name, "") <= ratings.max_volts + 1e-6, "{name}");
    }
}

#[test]
fn no_ratio_takes_an_st7565_past_12_volts() {
    for ratio in 0..8 {
        let peak = peak_volts("dogm128", &format!("ratio = {ratio}"));
        assert!(peak <= 12.0, "ratio {ratio} gives {peak} V");
    }
}
