//! Size against speed, as SVG: a chart for encoding above one for decoding.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

const WIDTH: u32 = 1000;
const CHART_HEIGHT: u32 = 560;
/// The margins of a chart: for its axes' labels, and elsewhere.
const AXIS_MARGIN: u32 = 50;
const MARGIN: u32 = 28;
/// Labels are in a monospaced font, so that their size is known without measuring it.
const LABEL_HEIGHT: i32 = 12;
const LETTER_WIDTH: f64 = 0.61 * LABEL_HEIGHT as f64;
const DOT_RADIUS: i32 = 3;
/// The blue that Okabe and Ito chose for colour-blind readers, and a grey.
const FRONT_COLOUR: RGBColor = RGBColor(0x00, 0x72, 0xB2);
const OTHER_COLOUR: RGBColor = RGBColor(0x70, 0x70, 0x70);

pub(super) struct Point {
    pub(super) name: String,
    pub(super) bits_per_byte: f64,
    /// In MB/s, encoding and decoding.
    pub(super) speeds: [f64; 2],
    pub(super) is_on_front: bool,
}

type Pixel = (i32, i32);

#[derive(Clone, Copy, Debug)]
struct Area {
    left: i32,
    top: i32,
    right: i32,
    bottom: i32,
}

impl Area {
    fn around((x, y): Pixel, radius: i32) -> Self {
        Self { left: x - radius, top: y - radius, right: x + radius, bottom: y + radius }
    }

    fn overlaps(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    fn contains(self, other: Self) -> bool {
        self.left <= other.left
            && other.right <= self.right
            && self.top <= other.top
            && other.bottom <= self.bottom
    }

    /// Its pixel that is nearest to another.
    fn nearest(self, (x, y): Pixel) -> Pixel {
        (x.clamp(self.left, self.right), y.clamp(self.top, self.bottom))
    }
}

/// For each dot with its label's length, the nearest place within `bounds` that covers no dot and no
/// earlier label. plotters leaves this to its caller.
fn place_labels(dots: &[(Pixel, usize)], bounds: Area) -> Vec<Option<Area>> {
    const GAP: i32 = 2 * DOT_RADIUS;

    let mut taken: Vec<_> = dots.iter().map(|&(dot, _)| Area::around(dot, DOT_RADIUS)).collect();
    let mut place = |&((x, y), len): &(Pixel, usize)| {
        let width = (LETTER_WIDTH * len as f64).ceil() as i32;
        let rises =
            (0..bounds.bottom - bounds.top).step_by(GAP as usize).flat_map(|rise| [rise, -rise]);
        let candidates = rises.flat_map(|rise| {
            let top = y - rise - LABEL_HEIGHT / 2;
            [x + GAP, x - GAP - width, x - width / 2].map(|left| Area {
                left,
                top,
                right: left + width,
                bottom: top + LABEL_HEIGHT,
            })
        });
        let mut inside = candidates.filter(|&area| bounds.contains(area));
        let free = inside.find(|&area| !taken.iter().any(|&other| area.overlaps(other)));
        taken.extend(free);
        free
    };
    dots.iter().map(&mut place).collect()
}

pub(super) fn svg(title: &str, points: &[Point], entropy: f64) -> Result<String> {
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, (WIDTH, 2 * CHART_HEIGHT)).into_drawing_area();
        page.fill(&WHITE)?;
        let panels = page.titled(title, ("sans-serif", 20))?.split_evenly((2, 1));
        for (direction, panel) in panels.iter().enumerate() {
            draw(&page, panel, direction, points, entropy)?;
        }
        page.present()?;
    }
    Ok(svg)
}

fn draw(
    page: &DrawingArea<SVGBackend<'_>, Shift>,
    panel: &DrawingArea<SVGBackend<'_>, Shift>,
    direction: usize,
    points: &[Point],
    entropy: f64,
) -> Result<()> {
    /// Room above the highest point, for labels.
    const HEADROOM: f64 = 1.08;

    // Whole decades, so that the axis has its ticks however narrow the range is.
    let logs = || points.iter().map(|point| point.speeds[direction].log10());
    let slowest = logs().reduce(f64::min).unwrap_or(0.0).floor();
    let fastest = logs().reduce(f64::max).unwrap_or(0.0).floor() + 1.0;
    let largest = points.iter().map(|point| point.bits_per_byte).fold(entropy, f64::max);
    let speeds = 10f64.powf(slowest)..10f64.powf(fastest);
    let mut chart = ChartBuilder::on(panel)
        .margin(MARGIN)
        .x_label_area_size(AXIS_MARGIN)
        .y_label_area_size(AXIS_MARGIN)
        .build_cartesian_2d(
            speeds.clone().log_scale(),
            0.0..(largest * HEADROOM).max(f64::EPSILON),
        )?;
    let label = ["encode speed, MB/s", "decode speed, MB/s"][direction];
    chart
        .configure_mesh()
        .x_desc(format!("{label} (blue: the Pareto front; line: order-0 entropy)"))
        .y_desc("bits per byte")
        .x_label_formatter(&|speed| format!("{}", *speed as f32))
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.1))
        .label_style(("sans-serif", 16))
        .draw()?;
    chart.draw_series(LineSeries::new(
        [speeds.start, speeds.end].map(|speed| (speed, entropy)),
        BLACK.mix(0.4),
    ))?;

    let dot = |point: &Point| {
        (
            chart.backend_coord(&(point.speeds[direction], point.bits_per_byte)),
            point.name.chars().count(),
        )
    };
    let dots: Vec<_> = points.iter().map(dot).collect();
    let (across, down) = chart.plotting_area().get_pixel_range();
    let bounds = Area { left: across.start, top: down.start, right: across.end, bottom: down.end };
    for ((point, &(dot, _)), place) in points.iter().zip(&dots).zip(place_labels(&dots, bounds)) {
        let colour = if point.is_on_front { FRONT_COLOUR } else { OTHER_COLOUR };
        page.draw(&Circle::new(dot, DOT_RADIUS, colour.filled()))?;
        let Some(area) = place else { continue };
        page.draw(&PathElement::new([dot, area.nearest(dot)], colour.mix(0.4)))?;
        // plotters takes a font's size to be its line's height, which is 1.24 em.
        let font = ("monospace", 1.24 * f64::from(LABEL_HEIGHT)).into_font().color(&colour);
        page.draw(&Text::new(point.name.clone(), (area.left, area.top + 1), font))?;
    }
    Ok(())
}

#[test]
fn the_labels_of_a_crowd_stay_apart() {
    let dots: Vec<_> = (0..45).map(|index| ((200 + index % 7, 200 + index / 7), 12)).collect();
    let places: Option<Vec<_>> =
        place_labels(&dots, Area::around((200, 200), 200)).into_iter().collect();
    let places = places.expect("each has a place");
    for (index, place) in places.iter().enumerate() {
        assert!(!places[..index].iter().any(|&other| place.overlaps(other)), "{place:?}");
    }
}
