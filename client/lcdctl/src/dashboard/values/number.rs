//! Finds numbers in text, as people and their tools write them.

/// Besides the comma and the point, these stand between thousands.
const GROUP_MARKS: [char; 5] = ['\'', '’', '\u{a0}', '\u{2009}', '\u{202f}'];

/// Takes 48.3 from `temp=48.3'C`, and from `48,3`. Digits in a word, as in `CO2`, do not count.
pub fn first(text: &str) -> Option<f64> {
    let text = without_group_marks(&text.replace('−', "-"));
    let is_part = |c: char| c.is_alphanumeric() || ".,-+_".contains(c);
    text.split(|c| !is_part(c)).find_map(|word| {
        let sign = usize::from(word.starts_with(['-', '+']));
        let is_figure = |c: char| c.is_ascii_digit() || ".,".contains(c);
        let rest = word[sign..].trim_start_matches(is_figure);
        let figures = with_point(&word[sign..word.len() - rest.len()]);
        let word = [&word[..sign], &figures, rest].concat();
        let starts = (1..=word.len()).rev().filter_map(|end| word.get(..end));
        let mut numbers = starts.filter_map(|start| start.parse::<f64>().ok());
        numbers.find(|number| number.is_finite())
    })
}

/// The seconds of a text that is only a time, such as `3:45` or `1:02:30`.
pub fn seconds(text: &str) -> Option<f64> {
    let (first, rest) = text.split_once(':')?;
    let first = f64::from(first.parse::<u32>().ok()?);
    rest.splitn(2, ':').try_fold(first, |sum, part| {
        let part = part.parse::<u8>().ok().filter(|_| part.len() == 2)?;
        (part < 60).then(|| sum * 60.0 + f64::from(part))
    })
}

fn without_group_marks(text: &str) -> String {
    let mut pieces = text.split(GROUP_MARKS);
    let mut joined = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let digits = piece.bytes().take_while(u8::is_ascii_digit).count();
        if digits != 3 || !joined.ends_with(|c: char| c.is_ascii_digit()) {
            joined.push(' ');
        }
        joined += piece;
    }
    joined
}

/// Rewrites digits, commas and points so that the first number in them has at most a decimal point.
fn with_point(figures: &str) -> String {
    let figures = figures.trim_end_matches([',', '.']);
    if figures.matches([',', '.']).count() <= 1 {
        return figures.replace(',', ".");
    }
    for (group_mark, decimal_mark) in [(',', '.'), ('.', ',')] {
        let (whole, fraction) = figures.split_once(decimal_mark).unwrap_or((figures, ""));
        let groups = Vec::from_iter(whole.split(group_mark));
        if let [first, others @ ..] = &groups[..]
            && (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && others.iter().all(|group| group.len() == 3)
            && !fraction.contains([',', '.'])
        {
            return format!("{}.{fraction}", groups.concat());
        }
    }
    // A list, such as `21.5,40.2`, whose first comma ends the number.
    figures.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_number_is_found_as_tools_write_it() {
        for (text, expected) in [
            ("temp=48.3'C", 48.3),
            ("CO2: 612ppm", 612.0),
            ("−3,5°C", -3.5),
            ("1,234", 1.234),
            ("1,234.5 W", 1234.5),
            ("12,345,678", 12_345_678.0),
            ("-12.345.678,25.", -12_345_678.25),
            ("1.234,5 kWh", 1234.5),
            ("1'234.5", 1234.5),
            ("1\u{202f}234\u{202f}567,5\u{a0}€", 1_234_567.5),
            ("+1.5e3", 1500.0),
            ("1,5e-3", 0.0015),
            ("12, 13", 12.0),
            ("21.5,40.2", 21.5),
            ("21.5,40", 21.5),
            ("0.125,40", 0.125),
            ("21,40,1013", 21.0),
            ("45,21.5", 45.0),
        ] {
            assert_eq!(first(text), Some(expected), "{text}");
        }
        assert_eq!(first("nan inf - off, ..."), None);
    }

    #[test]
    fn any_number_with_marks_between_its_thousands_reads_back() {
        let mut rng = fastrand::Rng::with_seed(21);
        for _ in 0..500 {
            let (group, decimal) = rng.choice([(",", "."), (".", ","), ("'", ".")]).unwrap();
            let mut groups = vec![rng.u32(1..1000).to_string()];
            groups.extend((0..rng.u8(1..4)).map(|_| format!("{:03}", rng.u32(..1000))));
            let fraction = rng.u32(..10_000);
            let text = format!("x = {}{decimal}{fraction} W", groups.join(group));
            let plain = format!("{}.{fraction}", groups.concat());
            assert_eq!(first(&text), plain.parse().ok(), "{text}");
        }
    }

    #[test]
    fn only_a_whole_time_counts_in_seconds() {
        assert_eq!(
            ["3:45", "1:02:30"].map(seconds),
            [Some(225.0), Some(3750.0)]
        );
        assert_eq!(["3", "3:4", "3:75", "3:45 ok"].map(seconds), [None; 4]);
    }
}
