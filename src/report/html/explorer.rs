//! The data behind the plot that zooms, which `explorer.js` draws.

use serde_json::{Value, json};

use crate::judge::Check;
use crate::judge::drawing::{Mark, Point};
use crate::report::plot;
use crate::units::{Band, Frequency};

fn mhz(frequency: Frequency) -> f64 {
    frequency.hz().round() / 1e6
}

fn db(level: f64) -> f64 {
    (level * 100.0).round() / 100.0
}

pub(super) fn figure(check: &Check) -> String {
    let drawing = &check.drawing;
    let band = |band: &Band| [mhz(band.low), mhz(band.high)];
    let line =
        |points: &Vec<(Frequency, f64)>| points.iter().map(|&(at, level)| [mhz(at), db(level)]).collect::<Vec<_>>();
    let point = |point: &Point| {
        json!([mhz(point.frequency), db(point.level), point.limit.map(db), u8::from(point.mark == Mark::Over)])
    };
    let lanes = drawing.lanes.iter().map(|lane| {
        json!({
            "id": lane.test,
            "label": lane.label.as_ref().filter(|_| lane.overlay),
            "per": lane.per.map(|per| per.to_string()),
            "parts": lane.parts.iter().map(band).collect::<Vec<_>>(),
            "limit": lane.limit.iter().map(line).collect::<Vec<_>>(),
            "traces": plot::extended_traces(lane).iter().map(|trace| trace.iter().map(point).collect()).collect::<Vec<Value>>(),
            "worst": lane.worst.as_ref().map(point),
            "unmeasured": lane.unmeasured.iter().map(band).collect::<Vec<_>>(),
        })
    });
    let data = json!({
        "unit": drawing.unit,
        "views": plot::views(drawing).into_iter().map(|(title, span, levels)| json!({"title": title, "x": band(&span), "y": levels})).collect::<Value>(),
        "channels": drawing.channels.iter().map(band).collect::<Vec<_>>(),
        "backdrops": drawing.backdrops.iter().map(|backdrop| json!({"per": backdrop.per.map(|per| per.to_string()), "points": line(&backdrop.points)})).collect::<Value>(),
        "lanes": lanes.collect::<Value>(),
    });
    // With no `<` left, nothing in a user's mask can end the script element.
    format!(
        "<figure class=\"explorer\"><script type=\"application/json\">{}</script></figure>",
        data.to_string().replace('<', "\\u003c")
    )
}
