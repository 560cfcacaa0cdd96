//! The data behind the plot that zooms, which `explorer.js` draws.

use serde_json::{Value, json};

use crate::report::plot;
use crate::result::Check;
use crate::result::plot::{Mark, Point};
use crate::units::{Band, Frequency};

fn mhz(frequency: Frequency) -> f64 {
    frequency.hz().round() / 1e6
}

fn db(level: f64) -> f64 {
    (level * 100.0).round() / 100.0
}

pub(super) fn figure(check: &Check) -> String {
    let plot = &check.plot;
    let band = |band: &Band| [mhz(band.low), mhz(band.high)];
    let line =
        |points: &Vec<(Frequency, f64)>| points.iter().map(|&(at, level)| [mhz(at), db(level)]).collect::<Vec<_>>();
    let point = |point: &Point| {
        json!([mhz(point.frequency), db(point.level), point.limit.map(db), u8::from(point.mark == Mark::Over)])
    };
    let curves = plot.limits.iter().map(|curve| {
        json!({
            "id": curve.test,
            "label": curve.label.as_ref().filter(|_| curve.overlay),
            "per": curve.per.map(|per| per.to_string()),
            "parts": curve.parts.iter().map(band).collect::<Vec<_>>(),
            "limit": curve.limit.iter().map(line).collect::<Vec<_>>(),
            "traces": plot::extended_traces(curve).iter().map(|trace| trace.iter().map(point).collect()).collect::<Vec<Value>>(),
            "worst": curve.worst.as_ref().map(point),
            "unmeasured": curve.unmeasured.iter().map(band).collect::<Vec<_>>(),
        })
    });
    let data = json!({
        "unit": plot.unit,
        "views": plot::views(plot).into_iter().map(|(title, span, levels)| json!({"title": title, "x": band(&span), "y": levels})).collect::<Value>(),
        "channels": plot.channels.iter().map(band).collect::<Vec<_>>(),
        "backdrops": plot.spectra.iter().map(|backdrop| json!({"per": backdrop.per.map(|per| per.to_string()), "points": line(&backdrop.points)})).collect::<Value>(),
        "lanes": curves.collect::<Value>(),
    });
    // With no `<` left, nothing in a user's mask can end the script element.
    format!(
        "<figure class=\"explorer\"><script type=\"application/json\">{}</script></figure>",
        data.to_string().replace('<', "\\u003c")
    )
}
