//! Two-port Touchstone files, versions 1 and 2, as far as they give gain.

use std::path::{Path, PathBuf};

use super::{Curve, extension};
use crate::error::{Error, Result};
use crate::notice::Notice;
use crate::units::{Frequency, Quantity, Ratio, tidy};

pub(crate) struct Network {
    pub path: PathBuf,
    /// |S21|².
    pub forward: Curve,
    /// |S12|², which shows swapped ports.
    pub reverse: Curve,
    pub notices: Vec<Notice>,
}

const NOISE_ROW: usize = 5;

fn ports_by_name(path: &Path) -> Option<u32> {
    extension(path).strip_prefix('s')?.strip_suffix('p')?.parse().ok()
}

pub(super) fn has_extension(path: &Path) -> bool {
    ports_by_name(path).is_some() || extension(path) == "ts"
}

pub(super) fn recognises(path: &Path, text: &str) -> bool {
    let first = text.lines().take(1000).map(content).find(|line| !line.is_empty()).unwrap_or_default();
    let options = first.strip_prefix('#').filter(|options| options.split_whitespace().any(|word| word == "s"));
    has_extension(path)
        || first.starts_with("[version]")
        || options.is_some_and(|options| Options::parse(options).is_ok())
}

/// In lower case, without its comment.
fn content(line: &str) -> String {
    tidy(line.split('!').next().unwrap_or_default()).to_lowercase()
}

#[derive(Clone, Copy)]
struct Options {
    hertz: f64,
    /// From a pair of numbers to a power ratio.
    power: fn(f64, f64) -> f64,
    ohms: f64,
}

impl Options {
    /// The fields come in any order, and each has a default.
    fn parse(line: &str) -> Result<Self, String> {
        let mut options = Self { hertz: 1e9, power: |magnitude, _| magnitude * magnitude, ohms: 50.0 };
        for word in line.split(|c: char| c.is_whitespace() || c == ';').filter(|word| !word.is_empty()) {
            match word {
                "s" | "ma" | "r" => {}
                "db" => options.power = |db, _| Ratio::from_db(db).linear(),
                "ri" => options.power = |real, imaginary| real * real + imaginary * imaginary,
                "y" | "z" | "g" | "h" => {
                    return Err(format!("these are {}-parameters; save S-parameters", word.to_uppercase()));
                }
                "hz" | "khz" | "mhz" | "ghz" => {
                    options.hertz = Frequency::with_unit(1.0, word).map_or(1.0, Frequency::hz)
                }
                _ => {
                    options.ohms = number(word.trim_start_matches('r'))
                        .ok_or(format!("\"{word:.20}\" does not belong in the option line"))?
                }
            }
        }
        Ok(options)
    }
}

/// Some analysers write their locale's decimal comma.
fn number(word: &str) -> Option<f64> {
    word.parse().or_else(|_| word.replacen(',', ".", 1).parse()).ok().filter(|value: &f64| !value.is_nan())
}

#[derive(Default)]
struct Reader {
    options: Option<Options>,
    is_version_2: bool,
    /// In version 2: past `[Network Data]`, and before anything that ends it.
    in_data: bool,
    /// Whether S12 comes before S21, once stated.
    reverse_first: Option<bool>,
    is_triangular: bool,
    stated_rows: Option<f64>,
    row: Vec<f64>,
    rows: Vec<(Frequency, [f64; 2])>,
    in_noise: bool,
}

pub(super) fn parse(path: &Path, text: &str) -> Result<Network> {
    if let Some(ports) = ports_by_name(path).filter(|&ports| ports != 2) {
        return Err(Error::content(
            path,
            format!("a {ports}-port file; gain needs the two ports of the path, saved as .s2p"),
        ));
    }
    let mut reader = Reader::default();
    for (line, number) in text.lines().zip(1..) {
        reader.read(&content(line)).map_err(|problem| Error::at_line(path, number, problem))?;
    }
    let Reader { mut rows, row, stated_rows, options, .. } = reader;
    if rows.is_empty() {
        return Err(Error::content(path, "holds no whole row of two-port data; is it cut short?"));
    }
    let is_ordered = rows.is_sorted_by(|a, b| a.0 < b.0) || rows.is_sorted_by(|a, b| a.0 > b.0);
    let ohms = options.map_or(50.0, |options| options.ohms);
    let findings = [
        (
            !row.is_empty() || stated_rows.is_some_and(|stated| stated > rows.len() as f64),
            "truncated",
            "The file is cut short; its whole rows were read.".into(),
        ),
        (
            !is_ordered,
            "unordered",
            "The rows are out of order. They were sorted, and of two at one frequency the higher gain was kept.".into(),
        ),
        (ohms != 50.0, "impedance", format!("The reference impedance is {ohms} Ω; gain is read as it stands.")),
    ];
    rows.sort_by(|a, b| a.0.order(&b.0).then(b.1[0].total_cmp(&a.1[0])));
    rows.dedup_by_key(|row| row.0);
    let curve = |index: usize| Curve {
        points: rows.iter().map(|(at, powers)| (*at, Ratio::from_linear(powers[index]))).collect(),
    };
    let notices = findings
        .into_iter()
        .filter(|finding| finding.0)
        .map(|(_, code, message): (_, _, String)| Notice::new(code, message));
    Ok(Network { path: path.into(), forward: curve(0), reverse: curve(1), notices: notices.collect() })
}

impl Reader {
    fn read(&mut self, line: &str) -> Result<(), String> {
        if let Some(options) = line.strip_prefix('#') {
            self.options = Some(self.options.map_or_else(|| Options::parse(options), Ok)?);
        } else if let Some((keyword, value)) = line.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            self.keyword(keyword.trim(), value.trim())?;
        } else if !line.is_empty() && (self.in_data || !self.is_version_2) {
            self.numbers(line)?;
        }
        Ok(())
    }

    fn keyword(&mut self, keyword: &str, value: &str) -> Result<(), String> {
        self.in_data = keyword == "network data";
        match keyword {
            "version" => self.is_version_2 = true,
            "number of ports" if value != "2" => {
                return Err(format!("a {value:.9}-port file; gain needs the two ports of the path"));
            }
            "two-port data order" => {
                self.reverse_first = ["21_12", "12_21"].iter().position(|order| *order == value).map(|index| index == 1)
            }
            "matrix format" => self.is_triangular = value != "full",
            "number of frequencies" => self.stated_rows = number(value),
            "mixed-mode order" => return Err("mixed-mode parameters are not read; save single-ended ones".into()),
            "network data" if self.is_version_2 && self.reverse_first.is_none() && !self.is_triangular => {
                return Err("[Two-Port Data Order] is missing, so S21 and S12 cannot be told apart; add it".into());
            }
            _ => {}
        }
        Ok(())
    }

    fn numbers(&mut self, line: &str) -> Result<(), String> {
        let options = self
            .options
            .ok_or("data before the option line, so its units are unknown; add one, such as # Hz S DB R 50")?;
        let has_commas_between = line.contains('.') || !line.contains([' ', '\t', ';']);
        let words = line
            .split(|c: char| c.is_whitespace() || c == ';' || (c == ',' && has_commas_between))
            .filter(|word| !word.is_empty());
        let values = words
            .map(|word| number(word).ok_or(format!("\"{word:.20}\" is no number; mend this line")))
            .collect::<Result<Vec<_>, _>>()?;
        // Noise rows are shorter, and start again at or below the highest frequency.
        let starts_again =
            || self.rows.last().is_some_and(|last| values[0] * options.hertz <= last.0.hz() * (1.0 + 1e-12));
        if values.len() == NOISE_ROW && self.row.is_empty() && !self.is_version_2 && (self.in_noise || starts_again()) {
            self.in_noise = true;
            return Ok(());
        }
        let length = if self.is_triangular { 7 } else { 9 };
        self.row.extend(values);
        if self.row.len() > length || (self.in_noise && !self.row.is_empty()) {
            return Err(format!(
                "expected {length} numbers for each frequency; this row, or the one before, has another count"
            ));
        } else if self.row.len() == length {
            let power = |pair: usize| (options.power)(self.row[1 + 2 * pair], self.row[2 + 2 * pair]);
            let (second, third) = (power(1), power(if self.is_triangular { 1 } else { 2 }));
            let frequency =
                Frequency::with_unit(self.row[0] * options.hertz, "").filter(|frequency| frequency.hz() >= 0.0);
            let frequency = frequency
                .filter(|_| second.max(third) < 1e30)
                .ok_or("this frequency or gain cannot be right; check the option line")?;
            self.rows
                .push((frequency, if self.reverse_first == Some(true) { [third, second] } else { [second, third] }));
            self.row.clear();
        }
        Ok(())
    }
}
