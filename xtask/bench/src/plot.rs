//! Line charts as SVG.

use anyhow::Result;
use plotters::prelude::*;

const WIDTH: u32 = 900;
const CHART_HEIGHT: u32 = 440;
const FONT: (&str, i32) = ("sans-serif", 16);
const LABEL_FONT: (&str, i32) = ("sans-serif", 13);
/// From a point to its label's upper left corner, in pixels.
const LABEL_OFFSET: (i32, i32) = (7, -2);
/// The colours that Okabe and Ito chose for colour-blind readers.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0x00, 0x72, 0xB2),
    RGBColor(0xE6, 0x9F, 0x00),
    RGBColor(0xD5, 0x5E, 0x00),
    RGBColor(0x00, 0x9E, 0x73),
    RGBColor(0xCC, 0x79, 0xA7),
    RGBColor(0x00, 0x00, 0x00),
];

/// The x axis is logarithmic, so its values must be above zero.
pub struct Chart {
    pub x_label: String,
    pub y_label: String,
    pub series: Vec<Series>,
    pub legend: Legend,
}

/// Where the legend stands.
#[derive(Clone, Copy)]
pub enum Legend {
    /// In space that is added to the right of all points.
    Beside,
    /// In a corner that the points must leave free.
    LowerRight,
}

pub struct Series {
    pub name: String,
    pub points: Vec<(f64, f64)>,
    /// The text beside each point, from the first.
    pub labels: Vec<String>,
}

/// How several charts are arranged.
#[derive(Clone, Copy)]
pub enum Layout {
    Column,
    Row,
}

pub fn svg(title: &str, charts: &[Chart], layout: Layout) -> Result<String> {
    let (rows, columns) = match layout {
        Layout::Column => (charts.len(), 1),
        Layout::Row => (1, charts.len()),
    };
    let mut svg = String::new();
    {
        let size = (WIDTH, CHART_HEIGHT * rows as u32);
        let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        page.fill(&WHITE)?;
        let panels = page.titled(title, ("sans-serif", 20))?.split_evenly((rows, columns));
        panels.iter().zip(charts).try_for_each(|(panel, chart)| chart.draw(panel))?;
        page.present()?;
    }
    Ok(svg)
}

fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)))
}

impl Chart {
    fn draw(&self, panel: &DrawingArea<SVGBackend<'_>, plotters::coord::Shift>) -> Result<()> {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let (left, right) = extremes(points().map(|point| point.0.log10()));
        let (low, high) = extremes(points().map(|point| point.1));
        let (spare_decades, corner) = match self.legend {
            Legend::Beside => (0.8, SeriesLabelPosition::UpperRight),
            Legend::LowerRight => (0.3, SeriesLabelPosition::LowerRight),
        };
        // Starting at a whole decade gives the axis its ticks.
        let across = 10f64.powf(left.floor())..10f64.powf(right + spare_decades);
        let margin = (high - low) / 20.0;
        let mut chart = ChartBuilder::on(panel)
            .margin(16)
            .x_label_area_size(44)
            .y_label_area_size(70)
            .build_cartesian_2d(across.log_scale(), low - margin..high + margin)?;
        chart
            .configure_mesh()
            .x_desc(&self.x_label)
            .y_desc(&self.y_label)
            .x_label_formatter(&|x| format!("{}", *x as f32))
            .y_label_formatter(&|y| format!("{}", *y as f32))
            .light_line_style(TRANSPARENT)
            .bold_line_style(BLACK.mix(0.1))
            .label_style(FONT)
            .draw()?;
        for (series, colour) in self.series.iter().zip(COLOURS.into_iter().cycle()) {
            let line =
                LineSeries::new(series.points.iter().copied(), colour.filled()).point_size(3);
            let mark = move |(x, y)| Circle::new((x + 10, y), 4, colour.filled());
            chart.draw_series(line)?.label(&series.name).legend(mark);
            chart.draw_series(series.points.iter().zip(&series.labels).map(
                |(&point, label)| {
                    let style = LABEL_FONT.into_font().color(&colour);
                    EmptyElement::at(point) + Text::new(label.clone(), LABEL_OFFSET, style)
                },
            ))?;
        }
        let mut legend = chart.configure_series_labels();
        legend.position(corner).background_style(WHITE).label_font(FONT);
        Ok(legend.draw()?)
    }
}
