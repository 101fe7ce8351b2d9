//! Charts as SVG, one above another.

const WIDTH: f64 = 900.0;
const HEIGHT: f64 = 460.0;
/// The plotting area within a chart.
const LEFT: f64 = 70.0;
const RIGHT: f64 = WIDTH - 20.0;
const TOP: f64 = 30.0;
const BOTTOM: f64 = HEIGHT - 50.0;
const TITLE_HEIGHT: f64 = 30.0;
/// About the width of a character of a label.
const EM: f64 = 6.6;
/// Grey, and four of the colours that Okabe and Ito chose for colour-blind readers.
const COLOURS: [&str; 5] = ["#0072b2", "#777777", "#d55e00", "#009e73", "#cc79a7"];

/// Both axes are logarithmic, so all values must be above zero.
pub(crate) struct Chart {
    pub(crate) x_label: String,
    pub(crate) y_label: String,
    pub(crate) series: Vec<Series>,
    /// A level to draw across the chart, and its name.
    pub(crate) reference: Option<(f64, String)>,
}

pub(crate) struct Series {
    pub(crate) name: String,
    /// Each point's x, y and label. A label is left out if it finds no room.
    pub(crate) points: Vec<(f64, f64, String)>,
    pub(crate) is_joined: bool,
}

pub(crate) fn svg(title: &str, charts: &[Chart]) -> String {
    let height = TITLE_HEIGHT + HEIGHT * charts.len() as f64;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {height}\" width=\"{WIDTH}\" \
         font-family=\"sans-serif\" font-size=\"12\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
    );
    svg += &text(LEFT, 22.0, "font-size=\"16\"", title);
    for (index, chart) in charts.iter().enumerate() {
        let top = TITLE_HEIGHT + HEIGHT * index as f64;
        svg += &format!("<g transform=\"translate(0 {top})\">\n{}</g>\n", chart.draw());
    }
    svg + "</svg>\n"
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn text(x: f64, y: f64, style: &str, content: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{}</text>\n", escaped(content))
}

fn line(points: impl IntoIterator<Item = (f64, f64)>, style: &str) -> String {
    let points: Vec<_> = points.into_iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    format!("<polyline points=\"{}\" fill=\"none\" {style}/>\n", points.join(" "))
}

fn dot(x: f64, y: f64, colour: &str, tip: &str) -> String {
    format!(
        "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3.5\" fill=\"{colour}\"><title>{}</title></circle>\n",
        escaped(tip)
    )
}

/// A logarithmic map from values to a range of pixels.
struct Scale {
    logs: (f64, f64),
    pixels: (f64, f64),
}

impl Scale {
    fn new(values: impl Iterator<Item = f64>, pixels: (f64, f64)) -> Self {
        let logs = values.map(|value| (value.log10(), value.log10()));
        let (low, high) = logs.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        let margin = ((high - low) * 0.05).max(0.002);
        Self { logs: (low - margin, high + margin), pixels }
    }

    fn place(&self, value: f64) -> f64 {
        let share = (value.log10() - self.logs.0) / (self.logs.1 - self.logs.0);
        self.pixels.0 + share * (self.pixels.1 - self.pixels.0)
    }

    /// Round values: 1, 2 and 5 in each decade of a wide range, or even steps in a narrow one.
    fn ticks(&self) -> Vec<(f64, String)> {
        let (low, high) = (10f64.powf(self.logs.0), 10f64.powf(self.logs.1));
        let round = |from: f64| {
            (from.floor() as i32..).flat_map(|decade| {
                [1.0, 2.0, 5.0].map(|digit| (digit * 10f64.powi(decade), decade))
            })
        };
        let values: Vec<_> = if high > 20.0 * low {
            round(self.logs.0).take_while(|tick| tick.0 <= high).collect()
        } else {
            let least = (high - low) / 10.0;
            let (step, decade) =
                round(least.log10()).find(|step| step.0 >= least).unwrap_or_default();
            ((low / step) as u64..=(high / step) as u64)
                .map(|count| (count as f64 * step, decade))
                .collect()
        };
        let tick = |(value, decade): (f64, i32)| {
            (self.place(value), format!("{value:.*}", (-decade).max(0) as usize))
        };
        values.into_iter().filter(|tick| tick.0 >= low).map(tick).collect()
    }
}

/// Left, top, right and bottom.
type Area = [f64; 4];

/// The nearest free place for a label of `len` characters beside the point.
fn room(x: f64, y: f64, len: usize, taken: &[Area]) -> Option<Area> {
    let width = EM * len as f64;
    let (right, left, middle) = (x + 6.0, x - 6.0 - width, x - width / 2.0);
    let places = [
        (right, 0.0),
        (left, 0.0),
        (middle, -11.0),
        (middle, 11.0),
        (right, -9.0),
        (right, 9.0),
        (left, -9.0),
        (left, 9.0),
    ];
    places
        .into_iter()
        .map(|(left, shift)| [left, y + shift - 6.0, left + width, y + shift + 6.0])
        .find(|area| {
            let overlaps = |other: &Area| {
                area[0] < other[2] && other[0] < area[2] && area[1] < other[3] && other[1] < area[3]
            };
            area[0] > LEFT && area[2] < WIDTH && !taken.iter().any(overlaps)
        })
}

impl Chart {
    fn draw(&self) -> String {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let level = self.reference.as_ref().map(|reference| reference.0);
        let across = Scale::new(points().map(|point| point.0), (LEFT, RIGHT));
        let up = Scale::new(points().map(|point| point.1).chain(level), (BOTTOM, TOP));
        let (mut svg, grid, centred) =
            (String::new(), "stroke=\"#e6e6e6\"", "text-anchor=\"middle\"");
        for (x, label) in across.ticks() {
            svg +=
                &(line([(x, TOP), (x, BOTTOM)], grid) + &text(x, BOTTOM + 16.0, centred, &label));
        }
        for (y, label) in up.ticks() {
            svg += &(line([(LEFT, y), (RIGHT, y)], grid)
                + &text(LEFT - 6.0, y + 4.0, "text-anchor=\"end\"", &label));
        }
        svg += &line([(LEFT, TOP), (LEFT, BOTTOM), (RIGHT, BOTTOM)], "stroke=\"black\"");
        svg += &text((LEFT + RIGHT) / 2.0, BOTTOM + 36.0, centred, &self.x_label);
        svg += &text(
            -(TOP + BOTTOM) / 2.0,
            18.0,
            &format!("{centred} transform=\"rotate(-90)\""),
            &self.y_label,
        );

        let place = |point: &(f64, f64, String)| (across.place(point.0), up.place(point.1));
        let mut taken: Vec<Area> =
            points().map(place).map(|(x, y)| [x - 3.0, y - 3.0, x + 3.0, y + 3.0]).collect();
        taken.extend(level.map(|level| [0.0, up.place(level) - 1.0, WIDTH, up.place(level) + 1.0]));
        let mut legend = LEFT;
        for (series, colour) in self.series.iter().zip(COLOURS.into_iter().cycle()) {
            svg += &(dot(legend + 4.0, 14.0, colour, &series.name)
                + &text(legend + 12.0, 18.0, "", &series.name));
            legend += 30.0 + EM * series.name.chars().count() as f64;
            if series.is_joined {
                svg += &line(
                    series.points.iter().map(place),
                    &format!("stroke=\"{colour}\" stroke-width=\"1.5\""),
                );
            }
            for point in &series.points {
                let ((x, y), label) = (place(point), &point.2);
                svg += &dot(x, y, colour, label);
                if let Some(area) =
                    room(x, y, label.chars().count(), &taken).filter(|_| !label.is_empty())
                {
                    svg += &text(area[0], area[3] - 2.0, &format!("fill=\"{colour}\""), label);
                    taken.push(area);
                }
            }
        }
        if let Some((level, name)) = &self.reference {
            let (y, dashed) = (up.place(*level), "stroke=\"black\" stroke-dasharray=\"5 4\"");
            svg += &(line([(LEFT, y), (RIGHT, y)], dashed)
                + &line([(legend, 14.0), (legend + 24.0, 14.0)], dashed));
            svg += &text(legend + 30.0, 18.0, "", name);
        }
        svg
    }
}
