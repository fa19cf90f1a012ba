//! Occluders from Wavefront OBJ files.

use std::path::Path;

use glam::DVec3;
use stabvis::{Error, ErrorKind, IDENTITY, Mesh, Result, Scene, files};
use tobj::{LoadError, LoadOptions, Model};

/// What `tobj` calls the faces before any `o` or `g` line.
const UNNAMED: &str = "unnamed_object";

/// Adds each mesh of the file to `scene` as one occluder.
pub fn add_occluders(scene: &mut Scene, path: &Path) -> Result<()> {
    let bytes = files::read(path)?;
    let mut add = || {
        for Model { name, mesh } in parse(&files::decode_text(&bytes)?)? {
            let (positions, _) = mesh.positions.as_chunks();
            let indices = triangulate(positions, &mesh);
            let added = scene.add_occluder(Mesh::new(positions, &indices), &IDENTITY);
            added.map_err(|e| e.at(format_args!("mesh {name:?}")))?;
        }
        Ok(())
    };
    add().map_err(|e: Error| e.at(path.display()))
}

/// The meshes that have faces.
fn parse(text: &str) -> Result<Vec<Model>> {
    let text = geometry_only(text);
    let options = LoadOptions {
        ignore_points: true,
        ignore_lines: true,
        ..LoadOptions::default()
    };
    let mut unread = text.as_bytes();
    let loaded = tobj::load_obj_buf(&mut unread, &options, |_| Err(LoadError::OpenFileFailed));
    let (mut models, _) = loaded.map_err(|error| {
        let line = text[..text.len() - unread.len()].lines().count();
        let cause = match error {
            LoadError::PositionParseError => "a vertex needs three numbers such as -12.5".into(),
            LoadError::FaceParseError => "a face needs whole vertex numbers".into(),
            other => other.to_string(),
        };
        let stray = (error == LoadError::FaceVertexOutOfBounds).then(|| stray_index(&text));
        refusal(&stray.flatten().unwrap_or(format!("line {line}: {cause}")))
    })?;
    models.retain(|model| !model.mesh.indices.is_empty());
    if models.is_empty() {
        return Err(refusal(
            "there are no faces, so it is empty or not an OBJ file",
        ));
    }
    Ok(models)
}

fn refusal(cause: &str) -> Error {
    let message = format!("{cause}; export the mesh again, or correct the file");
    Error::new(ErrorKind::Format, message)
}

/// The same lines without materials, colours, normals and comments, whose faults should not stop a bake.
fn geometry_only(text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    for line in text.lines() {
        let mut words = line.split_whitespace().take_while(|w| !w.starts_with('#'));
        let mut keep = |word| kept.extend([word, " "]);
        match words.next() {
            Some("v") => ["v"].into_iter().chain(words.take(3)).for_each(keep),
            Some("f") => {
                keep("f");
                words
                    .filter_map(|word| word.split('/').next())
                    .for_each(keep);
            }
            Some("o" | "g") => keep(line.trim()),
            _ => {}
        }
        kept.push('\n');
    }
    kept
}

/// Describes the first face with a vertex that no earlier line gave, which `tobj` does not locate.
fn stray_index(text: &str) -> Option<String> {
    let (mut mesh, mut vertices, mut triangle) = (UNNAMED, 0, 0);
    for (number, line) in (1..).zip(text.lines()) {
        match line.split_once(' ') {
            Some(("v", _)) => vertices += 1,
            Some(("o" | "g", name)) => (mesh, triangle) = (name.trim(), 0),
            Some(("f", corners)) => {
                let mut indices = corners.split_whitespace().flat_map(str::parse::<i64>);
                if let Some(index) = indices.find(|i| !(1..=vertices).contains(&i.unsigned_abs())) {
                    return Some(format!(
                        "line {number}: mesh {mesh:?}: triangle {triangle}: vertex {index} is out \
                         of range: {vertices} come before this face, numbered from 1"
                    ));
                }
                triangle += corners.split_whitespace().count().saturating_sub(2);
            }
            _ => {}
        }
    }
    None
}

fn triangulate(positions: &[[f64; 3]], mesh: &tobj::Mesh) -> Vec<u32> {
    if mesh.face_arities.is_empty() {
        return mesh.indices.clone();
    }
    let (mut triangles, mut rest) = (Vec::new(), &mesh.indices[..]);
    for &arity in &mesh.face_arities {
        let face;
        (face, rest) = rest.split_at(arity as usize);
        let corners = face.iter().map(|&index| positions[index as usize].into());
        let local = triangulate_polygon(&corners.collect::<Vec<_>>());
        triangles.extend(local.into_iter().map(|corner| face[corner]));
    }
    triangles
}

/// A fan where that stays inside the polygon. Elsewhere it would cover openings, and hide too much.
fn triangulate_polygon(corners: &[DVec3]) -> Vec<usize> {
    let fan = (2..corners.len()).map(|last| [0, last - 1, last]);
    let normal_of =
        |[a, b, c]: [usize; 3]| (corners[b] - corners[a]).cross(corners[c] - corners[a]);
    let normal: DVec3 = fan.clone().map(normal_of).sum();
    // The scene refuses coordinates that are not finite, and names their triangle.
    if !normal.is_finite() || fan.clone().all(|t| normal_of(t).dot(normal) > 0.0) {
        return fan.flatten().collect();
    }
    let axis = normal.abs().max_position();
    let flat = corners
        .iter()
        .map(|c| [c[(axis + 1) % 3], c[(axis + 2) % 3]]);
    let mut triangles = Vec::new();
    earcut::Earcut::new().earcut(flat, &[], &mut triangles);
    triangles
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_concave_polygon_keeps_its_area_from_every_first_corner() {
        let arch = [
            (0, 0),
            (1, 0),
            (1, 2),
            (2, 2),
            (2, 0),
            (3, 0),
            (3, 3),
            (0, 3),
        ];
        let mut corners = arch.map(|(y, z)| DVec3::new(5.0, y.into(), z.into()));
        for turn in 0..2 * corners.len() {
            let triangles = triangulate_polygon(&corners);
            let area = |&triangle: &[usize; 3]| {
                let [a, b, c] = triangle.map(|corner| corners[corner]);
                (b - a).cross(c - a).length() / 2.0
            };
            assert_eq!(triangles.as_chunks().0.iter().map(area).sum::<f64>(), 7.0);
            corners.rotate_left(1);
            if turn == corners.len() - 1 {
                corners.reverse();
            }
        }
    }
}
