//! A small automaton as one drawing. The `layout` crate places the states and routes the arrows.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::states::States;
use crate::render::html::{escape, svg, text_width};
use crate::render::phrase;

const LINE: f64 = 16.0;
const MOST_STATES: usize = 40;
const MOST_ARROWS: usize = 130;

/// `None` for an automaton too large to take in at once.
pub fn draw(states: &States) -> Option<String> {
    let automaton = &states.table.automaton;
    // The layout library panics on a graph without nodes.
    if !(1..=MOST_STATES).contains(&automaton.len())
        || automaton.states().flat_map(|state| automaton.moves(state)).count() > MOST_ARROWS
    {
        return None;
    }
    let mut graph = VisualGraph::new(Orientation::LeftToRight);
    let boxes: Vec<_> = automaton
        .states()
        .map(|state| {
            let lines = [vec![format!("State {}", state.index())], states.kernel_and_reductions(state)].concat();
            let size = Point::new(
                lines.iter().map(|line| text_width(line)).max().unwrap_or(0) as f64 + 16.0,
                LINE * lines.len() as f64 + 12.0,
            );
            (
                graph.add_node(Element::create(
                    ShapeKind::new_box(""),
                    StyleAttr::simple(),
                    Orientation::TopToBottom,
                    size,
                )),
                state,
                lines,
                size,
            )
        })
        .collect();
    for &(from, state, ..) in &boxes {
        for (symbol, target) in automaton.moves(state).filter(|&(symbol, _)| states.table.takes(state, symbol)) {
            graph.add_edge(Arrow::simple(phrase::symbol(&states.input.grammar, symbol)), from, boxes[target.index()].0);
        }
    }
    let mut canvas = Canvas { contents: String::new(), extent: Point::zero() };
    graph.do_it(false, false, false, &mut canvas);
    for (node, state, lines, size) in &boxes {
        let centre = graph.pos(*node).center();
        let (x, y) = (centre.x - size.x / 2.0, centre.y - size.y / 2.0);
        canvas.reach(Point::new(x + size.x, y + size.y));
        let text = lines.iter().zip(1..).map(|(line, row)| {
            format!("<text x=\"{:.0}\" y=\"{:.0}\">{}</text>", x + 8.0, y + 2.0 + LINE * f64::from(row), escape(line))
        });
        canvas.contents += &format!(
            "<g class=\"state{}\" data-state=\"{}\"><rect x=\"{x:.0}\" y=\"{y:.0}\" width=\"{}\" height=\"{}\" rx=\"4\"/>{}</g>",
            if states.has_conflict(*state) { " conflict" } else { "" },
            state.index(),
            size.x,
            size.y,
            text.collect::<String>()
        );
    }
    let marker = "<marker id=\"arrowhead\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"8\" markerHeight=\"8\" orient=\"auto-start-reverse\"><path d=\"M0 0L8 4L0 8z\"/></marker>";
    Some(svg(
        "automaton",
        canvas.extent.x as usize + 20,
        canvas.extent.y as usize + 20,
        &format!("<defs>{marker}</defs>{}", canvas.contents),
    ))
}

/// Takes the arrows and their labels. The library's own SVG has fixed colours and inline styles.
struct Canvas {
    contents: String,
    extent: Point,
}

impl Canvas {
    fn reach(&mut self, point: Point) {
        self.extent = Point::new(self.extent.x.max(point.x), self.extent.y.max(point.y));
    }
}

impl RenderBackend for Canvas {
    fn draw_text(&mut self, at: Point, text: &str, _: &StyleAttr) {
        if !text.is_empty() {
            self.reach(at);
            self.contents +=
                &format!("<text class=\"label\" x=\"{:.0}\" y=\"{:.0}\">{}</text>", at.x, at.y + 4.0, escape(text));
        }
    }

    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        (at_start, at_end): (bool, bool),
        look: &StyleAttr,
        _: Option<String>,
        label: &str,
    ) {
        let mut route = String::new();
        for (index, &(one, other)) in path.iter().enumerate() {
            [one, other].into_iter().for_each(|point| self.reach(point));
            let (before, between) = [("M", "C"), (" ", " "), ("S", " ")][index.min(2)];
            route += &format!("{before}{:.0} {:.0}{between}{:.0} {:.0}", one.x, one.y, other.x, other.y);
        }
        let ends = [("start", at_start), ("end", at_end)].into_iter().filter(|end| end.1);
        let ends = ends.map(|(end, _)| format!(" marker-{end}=\"url(#arrowhead)\""));
        self.contents += &format!("<path class=\"arrow\" d=\"{route}\"{}/>", ends.collect::<String>());
        path.get(path.len() / 2).into_iter().for_each(|middle| self.draw_text(middle.1, label, look));
    }

    // The states are drawn afterwards, with their items.
    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}
    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}
    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}
    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
