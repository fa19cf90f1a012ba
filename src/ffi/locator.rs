//! Finding cells by position.

use super::boundary::*;
use super::scene::{Mesh, MeshData, Scene};
use crate::limits::check_point;
use crate::{CellShape, Locator, TreeChild};

pub const SHAPE_PLANES: u32 = 1;
pub const SHAPE_HULL: u32 = 2;
pub const SHAPE_MESH: u32 = 3;
pub const TREE_SOLID: i32 = -1;

#[repr(C)]
pub struct Shape {
    cell: u32,
    kind: u32,
    values: *const f64,
    count: usize,
    mesh: *const Mesh,
}

#[repr(C)]
pub struct TreeNode {
    plane: [f64; 4],
    children: [i32; 2],
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn stabvis_locator_from_shapes(
    shapes: *const Shape,
    shape_count: usize,
    out: New<Locator>,
) -> Status {
    create(out, || {
        // SAFETY: the header asks for `shape_count` items.
        let shapes = unsafe { array(shapes, shape_count, "shapes") }?;
        let mesh = |shape: &Shape| {
            // SAFETY: the header asks for a mesh with each shape of that kind.
            (shape.kind == SHAPE_MESH).then(|| unsafe { MeshData::new(shape.mesh) })
        };
        let meshes = shapes.iter().map(|shape| mesh(shape).transpose());
        let meshes = meshes.collect::<Result<Vec<_>>>()?;
        let mut given = Vec::new();
        for (
            &Shape {
                cell,
                kind,
                values,
                count,
                ..
            },
            mesh,
        ) in shapes.iter().zip(&meshes)
        {
            let shape = match (kind, mesh) {
                (_, Some(mesh)) => CellShape::Mesh(mesh.view()),
                (SHAPE_PLANES, _) => {
                    // SAFETY: the header asks for `count` planes.
                    CellShape::Planes(unsafe { array(values.cast(), count, "shape.values") }?)
                }
                (SHAPE_HULL, _) => {
                    // SAFETY: the header asks for `count` points.
                    CellShape::Hull(unsafe { array(values.cast(), count, "shape.values") }?)
                }
                _ => {
                    let message = format!(
                        "cell {cell}: its shape is of kind {kind}; give a STABVIS_SHAPE_ value"
                    );
                    return Err(refusal(ERROR_INVALID, message));
                }
            };
            given.push((cell as usize, shape));
        }
        Ok(Locator::from_shapes(given)?)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn stabvis_locator_from_tree(
    nodes: *const TreeNode,
    node_count: usize,
    out: New<Locator>,
) -> Status {
    let child = |child: i32| match child {
        0.. => TreeChild::Node(child as u32),
        TREE_SOLID => TreeChild::Solid,
        _ => TreeChild::Cell((-2 - child) as u32),
    };
    create(out, || {
        // SAFETY: the header asks for `node_count` items.
        let nodes = unsafe { array(nodes, node_count, "nodes") }?.iter();
        let nodes = nodes.map(|node| crate::TreeNode {
            plane: node.plane,
            children: node.children.map(child),
        });
        Ok(Locator::from_tree(&nodes.collect::<Vec<_>>())?)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn stabvis_locator_from_portals(scene: Option<&Scene>, out: New<Locator>) -> Status {
    create(out, || {
        Ok(Locator::from_portals(&need(scene, "scene")?.inner))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn stabvis_locator_destroy(_locator: Option<Box<Locator>>) {}

#[unsafe(no_mangle)]
pub extern "C" fn stabvis_locator_locate(
    locator: Option<&Locator>,
    point: Option<&[f64; 3]>,
    out: Out<u32>,
) -> Status {
    answer(out, || {
        let (locator, &point) = (need(locator, "locator")?, need(point, "point")?);
        check_point(point)?;
        Ok(locator.locate(point).map_or(NO_CELL, |cell| cell as u32))
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn stabvis_locator_touching(
    locator: Option<&Locator>,
    low: Option<&[f64; 3]>,
    high: Option<&[f64; 3]>,
    cells: *mut u32,
    capacity: usize,
    count: Out<usize>,
) -> Status {
    guard(|| {
        // SAFETY: the header asks for room for `capacity` items.
        let mut buffer = unsafe { Buffer::new(cells, capacity, count) }?;
        let (locator, &low, &high) = (
            need(locator, "locator")?,
            need(low, "low")?,
            need(high, "high")?,
        );
        // An empty list would make the caller hide the object.
        if !(0..3).all(|k| low[k].is_finite() && high[k].is_finite() && low[k] <= high[k]) {
            let message =
                format!("the box from {low:?} to {high:?} is inside out or not finite; correct it");
            return Err(refusal(ERROR_INVALID, message));
        }
        locator.touching(low, high, |cell| buffer.push(cell as u32));
        buffer.finish()
    })
}
