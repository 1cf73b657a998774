//! The ways onto a contour from the pierce, and off it.

use std::f64::consts::FRAC_PI_2;

use super::circuit::Circuit;
use super::cut_settings::{Approach, CutSettings};
use super::site::{Site, Vicinity};
use crate::geometry::{Edge, Point, Vector};
use crate::model::LeadShape;

/// Shares of the job's lead length, tried in turn where there is no room.
const SHRINKING: [f64; 6] = [1.0, 0.7, 0.45, 0.25, 0.12, 0.05];
/// What a lead shrunk to nothing is worth in idle travel, mm: so much that any place with room is preferred.
const SHORT_LEAD_PENALTY: f64 = 20_000.0;

/// One way to cut a circuit.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub station: f64,
    pub reversed: bool,
    pub at: Point,
    pub ending: Ending,
    /// Where the tool leaves the contour.
    pub end: Point,
    pub lead_in: Option<Edge>,
    pub lead_out: Option<Edge>,
    pub from_edge: bool,
    /// How much of the lead-in is missing, from 0 to 1.
    pub shortfall: f64,
}

/// How the cut of a circuit ends, with a length along the circuit in mm.
#[derive(Clone, Copy)]
pub(super) enum Ending {
    /// The tool stops where it began.
    Closed,
    /// It runs on past that place.
    Overcut(f64),
    /// It stops short of it, and leaves a micro-joint.
    Joint(f64),
}

impl Start {
    /// The station that lies `distance` further in the direction of the cut; or back, if that is negative.
    pub fn station_after(&self, distance: f64) -> f64 {
        self.station + if self.reversed { -distance } else { distance }
    }

    pub fn leaves_joint(&self) -> bool {
        matches!(self.ending, Ending::Joint(_))
    }

    pub fn entry(&self) -> Point {
        self.lead_in.map_or(self.at, |lead| lead.start)
    }

    pub fn exit(&self) -> Point {
        self.lead_out.map_or(self.end, |lead| lead.end)
    }

    pub fn avoids_trouble(&self, site: &Site) -> bool {
        let edges = [self.lead_in, Some(Edge::line(self.at, self.at)), self.lead_out];
        edges.iter().flatten().all(|edge| site.avoids_trouble(edge))
    }

    /// In mm of idle travel.
    pub fn penalty(&self, site: &Site) -> f64 {
        let pierce =
            if site.cutting.edge_start > 0.0 && !self.from_edge { 10.0 * site.cutting.pierce_length() } else { 0.0 };
        SHORT_LEAD_PENALTY * self.shortfall + pierce
    }
}

/// The longest leads that have room at a station.
pub(super) fn start_at(
    site: &Site,
    vicinity: &Vicinity,
    circuit: &Circuit,
    cut_settings: CutSettings,
    station: f64,
    reversed: bool,
) -> Start {
    let at = circuit.point(station);
    let [arriving, leaving] = circuit.directions(station);
    // The metal is left of travel, so the scrap lies to the right of the bisector of the two directions.
    let scrap = -(arriving + leaving).unit().left();
    // Both leads are drawn away from the contour: the lead-in against the travel, the lead-out with it.
    let (back, on) = if reversed { (arriving, -leaving) } else { (-leaving, arriving) };
    let square = |length: f64| fit(site, vicinity, length, true, |length| [Edge::line(at, at + scrap * length)]);
    let from_edge = edge_lead(site, at, scrap);
    let lead_in = from_edge.map(|lead| (lead, 1.0)).or_else(|| match cut_settings.approach {
        Approach::Usual => {
            fit(site, vicinity, cut_settings.lead_in, true, |length| shapes(site, at, back, scrap, length))
        }
        Approach::Square => square(cut_settings.lead_in),
        Approach::FromCentre(centre) => square((centre - at).dot(scrap)),
    });
    let lead_out = fit(site, vicinity, cut_settings.lead_out, false, |length| shapes(site, at, on, scrap, length));
    let onward = |distance: f64| circuit.point(station + if reversed { -distance } else { distance });
    let overcut = cut_settings.overcut.min(circuit.length() / 2.0);
    let ending = if cut_settings.joint > 0.0 {
        let first_cut = lead_in.map_or(Edge::line(at, at), |(lead, _)| lead);
        let wanted = site.job.kerf + cut_settings.joint;
        Ending::Joint(joint_gap(wanted, circuit.length(), |gap| first_cut.distance_to_point(onward(-gap))))
    } else if overcut > 0.0 {
        Ending::Overcut(overcut)
    } else {
        Ending::Closed
    };
    Start {
        station,
        reversed,
        at,
        ending,
        end: match ending {
            Ending::Closed => at,
            Ending::Overcut(length) => onward(length),
            Ending::Joint(gap) => onward(-gap),
        },
        lead_in: lead_in.map(|(lead, _)| lead.reversed()),
        lead_out: lead_out.map(|(lead, _)| lead),
        from_edge: from_edge.is_some(),
        shortfall: lead_in.map_or(f64::from(cut_settings.lead_in > 0.0), |(_, share)| 1.0 - share),
    }
}

/// How much of a path to leave uncut so that its end is `wanted` from its beginning. Round a bend that takes more.
fn joint_gap(wanted: f64, length: f64, apart: impl Fn(f64) -> f64) -> f64 {
    let mut gaps = (0..20).map(|step| wanted * (1.0 + 0.05 * f64::from(step)));
    gaps.find(|gap| apart(*gap) > wanted - 1e-6).unwrap_or(2.0 * wanted).min(length / 2.0)
}

/// Leads of one length that leave `at`, the preferred first. `along` is the contour's own direction there.
fn shapes(site: &Site, at: Point, along: Vector, scrap: Vector, length: f64) -> [Edge; 4] {
    let turn = FRAC_PI_2.copysign(along.cross(scrap));
    // A quarter circle of this length has the radius length / (π/2). Its centre is on the side of the scrap.
    let arc = Edge::about(at + along.turned(turn) * (length / FRAC_PI_2), at, turn);
    let line = |direction: Vector| Edge::line(at, at + direction.unit() * length);
    // Running straight on has room only at an outer corner, where it leaves no mark on the part.
    match site.cutting.lead_shape {
        LeadShape::Arc => [line(along), arc, line(scrap), line(scrap + along)],
        LeadShape::Straight => [line(along), line(scrap), line(scrap + along), arc],
    }
}

/// The first of `shapes` with room, at the greatest share of `length`, and that share.
pub(super) fn fit<const N: usize>(
    site: &Site,
    vicinity: &Vicinity,
    length: f64,
    pierces: bool,
    shapes: impl Fn(f64) -> [Edge; N],
) -> Option<(Edge, f64)> {
    let mut shares = SHRINKING.into_iter().filter(|share| share * length >= 0.1);
    shares.find_map(|share| {
        // A pierce throws metal about, so it keeps half the lead from every part.
        let keep = site.radius + share * length * if pierces { 0.52 } else { 0.3 };
        // A lead that runs into a neighbour's kerf takes a web away. Only a pierce with webs to spare is worth that.
        let may_merge = pierces && !site.job.kerfs_meet();
        let from_others = if may_merge { site.web_clearance().min(keep) } else { site.web_clearance() };
        let has_room = |lead: &Edge| {
            vicinity.is_clear(lead.end, keep)
                && vicinity.admits(lead, from_others)
                && vicinity.is_in_scrap(lead.end)
                && (!pierces || site.is_on_sheet(lead.end))
        };
        shapes(share * length).into_iter().find(has_room).map(|lead| (lead, share))
    })
}

/// A straight cut from the contour out to the sheet's edge, where the job asks for such starts and the edge is near.
fn edge_lead(site: &Site, at: Point, scrap: Vector) -> Option<Edge> {
    if site.cutting.edge_start <= 0.0 {
        return None;
    }
    let rim = site.sheet.outline().edges().map(|edge| edge.nearest(at));
    let lead = rim.map(|end| Edge::line(at, end)).min_by(|a, b| a.length().total_cmp(&b.length()))?;
    // The lead must point into the scrap, within about 45° of square to the contour.
    let is_usable = (0.1..=site.cutting.edge_start).contains(&lead.length()) && lead.chord().unit().dot(scrap) > 0.7;
    (is_usable && site.is_on_rim(lead.end) && site.vicinity(lead.bounds(), |_| true).admits(&lead, 0.0)).then_some(lead)
}

/// Where to try starting: the ends of long edges, which include the corners, and even steps between.
pub(super) fn stations(circuit: &Circuit, most: usize) -> Vec<f64> {
    let length = circuit.length();
    let count = ((length / 12.0) as usize).clamp(most.min(6), most);
    let step = length / count as f64;
    let mut stations: Vec<f64> = Vec::new();
    for (edge, &station) in circuit.contour.edges().zip(circuit.vertex_stations()) {
        if edge.is_line() && edge.length() > 0.7 * step {
            stations.extend([station, (station + edge.length()) % length]);
        }
    }
    let corners = stations.clone();
    stations.extend(
        (0..count)
            .map(|index| index as f64 * step)
            .filter(|even| corners.iter().all(|corner| (corner - even).abs() > 0.4 * step)),
    );
    stations.sort_by(f64::total_cmp);
    stations.dedup_by(|a, b| (*a - *b).abs() < 1e-6);
    stations
}
