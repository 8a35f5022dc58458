//! A model as a diagram for Graphviz or Mermaid.
//!
//! A `drawing` is a list of shapes and arrows. `line` draws what every model has, and `plant` adds
//! routes, products and resources. `dot` and `mermaid` each write a drawing in one language. Users'
//! names appear only inside escaped labels, and never as identifiers.

mod dot;
mod drawing;
mod line;
mod mermaid;
mod plant;

use crate::model::Model;
pub use drawing::{Arrow, Drawing, Outline, Shape, Stroke};
pub use mermaid::text as mermaid_of;

pub fn dot(model: &Model) -> String {
    dot::text(&draw(model))
}

pub fn mermaid(model: &Model) -> String {
    mermaid::text(&draw(model))
}

/// A warning for the user, if Mermaid will refuse the diagram as too large.
pub fn mermaid_warning(model: &Model) -> Option<String> {
    mermaid::size_warning(&draw(model))
}

pub fn draw(model: &Model) -> Drawing {
    let mut drawing = line::draw(model);
    // A plant that cannot be resolved has already been refused, when its model was built.
    if model.is_plant()
        && let Ok(plant) = model.plant()
    {
        plant::add_to(&mut drawing, model, &plant);
    }
    drawing
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::yaml;

    fn chain(edges: usize, name_prefix: &str) -> Model {
        let mut text = format!("nodes:\n  {name_prefix}0: {{time: 1}}\n");
        for before in 0..edges {
            let own = before + 1;
            text += &format!("  {name_prefix}{own}: {{time: 1, after: {name_prefix}{before}}}\n");
        }
        yaml::read(&text).unwrap()
    }

    #[test]
    fn a_diagram_that_mermaid_will_refuse_gets_a_warning() {
        assert_eq!(mermaid_warning(&chain(500, "n")), None);
        let warning = mermaid_warning(&chain(501, "n")).unwrap();
        assert!(warning.contains("501 edges, and Mermaid stops at 500"));
        let warning = mermaid_warning(&chain(400, &"n".repeat(120))).unwrap();
        assert!(warning.contains("characters, and Mermaid stops at 50000"));
    }

    const PLANT: &str = "
unit: min
shifts: {early: {hours: 06:00-14:00}, late: {hours: 14:00-22:00}}
resources: {mill: 2, fitters: {count: {early: 3, late: 2}}}
nodes:
  orders: {type: arrivals, every: 8, mix: {plain: 70%, sport: 30%}}
  rough: {time: 4, at: mill, by: fitters, scrap: 2%, after: orders, send: {plain: test, sport: [test, adjust]}}
  test: {time: 5, buffer: 3, send: {pack: 85%, adjust: 15%}}
  adjust: {time: 12, shift: early, mtbf: 99, mttr: 1, repaired_by: fitters, send: test}
  pack: {time: 1}
";

    #[test]
    fn a_plant_shows_its_routes_and_who_works_where() {
        let diagram = dot(&yaml::read(PLANT).unwrap());
        let expected = r#"digraph line {
  rankdir=LR;
  n0 [shape=note, label="orders\narrivals 8\n70% plain and 30% sport"];
  n1 [shape=box, label="rough\nop 4 scrap 2%"];
  n2 [shape=box, label="test\nop 5\nbuffer 3"];
  n3 [shape=box, label="adjust\nop 12 fails\non early"];
  n4 [shape=box, label="pack\nop 1"];
  n5 [shape=box3d, label="mill\n2 machines"];
  n6 [shape=hexagon, label="fitters\n3 people on early\n2 people on late"];
  n0 -> n1;
  n1 -> n2 [label="plain"];
  n1 -> n2 [label="sport, if it has room"];
  n1 -> n3 [label="sport, if it has room"];
  n5 -> n1 [style=dotted, arrowhead=none];
  n6 -> n1 [style=dotted, arrowhead=none];
  n2 -> n4 [label="85%"];
  n2 -> n3 [label="15%"];
  n3 -> n2;
  n6 -> n3 [style=dotted, arrowhead=none, label="repair"];
}
"#;
        assert_eq!(diagram, expected);
    }

    #[test]
    fn a_round_is_numbered_and_shared_machines_show_who_repairs_them() {
        let text = "
resources:
  minder: {round: [b, a]}
  press: {mtbf: 99, mttr: 1, repaired_by: fitter}
  fitter: 1
nodes:
  a: {time: 1, by: minder, mix: [3*cup, lid]}
  b: {time: 1, by: minder, at: press, after: a, stock: 1}
";
        let diagram = mermaid(&yaml::read(text).unwrap());
        for line in [
            r#"n0["a<br>op 1<br>3 cup and 1 lid"]"#,
            r#"n2{{"minder<br>1 person"}}"#,
            r#"n3[["press<br>1 machine"]]"#,
            "n2 -.-|step 1| n1",
            "n2 -.-|step 2| n0",
            "n3 -.- n1",
            "n4 -.-|repair| n3",
        ] {
            assert!(diagram.contains(line), "{line} is not in:\n{diagram}");
        }
    }

    #[test]
    fn the_names_of_products_and_resources_stay_text() {
        let text = PLANT
            .replace("sport", r#"'*"|x'"#)
            .replace("fitters", r#"'"}}'"#);
        let model = yaml::read(&text).unwrap();
        let in_mermaid = mermaid(&model);
        assert!(in_mermaid.contains(r#"-->|"<p>#42;#34;#124;x, if it has room</p>"|"#));
        assert!(in_mermaid.contains(r#"{{"<p>#34;#125;#125;<br>"#));
        assert!(dot(&model).contains(r#"[label="*\"|x, if it has room"]"#));
    }
}
