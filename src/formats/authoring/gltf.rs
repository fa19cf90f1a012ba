//! Objects from glTF files (`.gltf`, `.glb`).

use std::fmt::Display;
use std::path::{Path, PathBuf};

use base64::Engine;
use glam::{DMat4, DQuat, DVec3};
use gltf::json::Extras;
use gltf::mesh::Mode;
use gltf::{Document, Node, Primitive, Semantic};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::accessor::Buffers;
use super::marks::{Object, Role};
use super::{Triangle, beside};
use crate::limits::{MAX_PORTALS, MAX_TRIANGLES, check_count};
use crate::{Error, ErrorKind, Result, files};

const INSTANCING: &str = "EXT_mesh_gpu_instancing";

pub(super) fn refusal(cause: impl Display) -> Error {
    let message = format!("{cause}; export the level again, or correct the file");
    Error::new(ErrorKind::Format, message)
}

/// One object for each node of the default scene, and for each instance of an instanced node.
pub(super) fn read(path: &Path) -> Result<Vec<Object>> {
    let bytes = files::read(path)?;
    let read = || {
        let (document, mut chunk) = parse(&bytes)?;
        let load = |buffer: gltf::Buffer| {
            let data = match buffer.source() {
                gltf::buffer::Source::Bin => chunk.take().unwrap_or_default(),
                gltf::buffer::Source::Uri(uri) => load_uri(path, uri)?,
            };
            let (number, found, wanted) = (buffer.index(), data.len(), buffer.length());
            match found >= wanted {
                true => Ok(data),
                false => Err(refusal(format!(
                    "buffer {number} has {found} of its {wanted} bytes"
                ))),
            }
        };
        let buffers = Buffers(document.buffers().map(load).collect::<Result<_>>()?);
        Walk::new(&document, buffers).objects()
    };
    read().map_err(|e| e.at(path.display()))
}

pub(super) fn companions(path: &Path) -> Vec<PathBuf> {
    let Ok((document, _)) = files::read(path).and_then(|bytes| parse(&bytes)) else {
        return Vec::new();
    };
    let uris = document
        .as_json()
        .buffers
        .iter()
        .flat_map(|buffer| &buffer.uri);
    uris.filter(|uri| !uri.starts_with("data:"))
        .map(|uri| file_of(path, uri))
        .collect()
}

/// The document, and the binary chunk of a `.glb`.
fn parse(bytes: &[u8]) -> Result<(Document, Option<Vec<u8>>)> {
    let (text, chunk) = match bytes {
        [b'g', b'l', b'T', b'F', _, _, _, _, 0..12, 0, 0, 0, ..] => {
            return Err(refusal("its header is damaged"));
        }
        [b'g', b'l', b'T', b'F', ..] => {
            let glb = gltf::Glb::from_slice(bytes)
                .map_err(|e| refusal(format!("it is damaged or cut short: {e}")))?;
            (glb.json, glb.bin.map(Into::into))
        }
        _ => (bytes.into(), None),
    };
    let not_gltf = |error| refusal(format!("this is not glTF 2.0: {error}"));
    let mut root: Value = serde_json::from_str(&files::decode_text(&text)?).map_err(not_gltf)?;
    keep_geometry(&mut root)?;
    let root: gltf::json::Root = serde_json::from_value(root).map_err(not_gltf)?;
    // The crate's own check looks these up without checking them.
    let attributes = root
        .meshes
        .iter()
        .flat_map(|mesh| &mesh.primitives)
        .flat_map(|p| p.attributes.values());
    if let Some(index) = attributes
        .map(|index| index.value())
        .find(|&index| index >= root.accessors.len())
    {
        return Err(refusal(format!(
            "a mesh uses accessor {index}, which is not there"
        )));
    }
    Ok((Document::from_json(root).map_err(refusal)?, chunk))
}

/// Drops textures and the like, whose faults and extensions should not stop a bake.
fn keep_geometry(root: &mut Value) -> Result<()> {
    let root = root
        .as_object_mut()
        .ok_or_else(|| refusal("this is not glTF 2.0"))?;
    let required = root.remove("extensionsRequired").unwrap_or_default();
    for name in required
        .as_array()
        .into_iter()
        .flatten()
        .flat_map(Value::as_str)
    {
        let harmless = [
            "_texture_",
            "_materials_",
            "_lights_",
            "_mesh_quantization",
            INSTANCING,
        ];
        if !harmless.iter().any(|part| name.contains(part)) {
            let message = format!(
                "it needs the extension {name:?}, which is not read; export the level without it (turn mesh compression off)"
            );
            return Err(Error::new(ErrorKind::Format, message));
        }
    }
    for unused in ["images", "textures", "samplers", "extensions"] {
        root.remove(unused);
    }
    let materials = root.get_mut("materials").and_then(Value::as_array_mut);
    for material in materials.into_iter().flatten() {
        let transmits =
            |name: &str, factor: &str| material["extensions"][name][factor].as_f64() > Some(0.0);
        let is_clear = material["alphaMode"]
            .as_str()
            .is_some_and(|mode| mode != "OPAQUE")
            || transmits("KHR_materials_transmission", "transmissionFactor");
        *material = json!({ "alphaMode": if is_clear { "BLEND" } else { "OPAQUE" } });
    }
    // An animation may aim at things that the crate does not know. Only its nodes matter.
    let animations = root.remove("animations").unwrap_or_default();
    let channels = animations
        .as_array()
        .into_iter()
        .flatten()
        .flat_map(|a| a["channels"].as_array());
    let moved: Vec<_> = channels
        .flatten()
        .flat_map(|channel| channel["target"]["node"].as_u64())
        .collect();
    root.insert("extras".into(), moved.into());
    Ok(())
}

fn file_of(model: &Path, uri: &str) -> PathBuf {
    beside(
        model,
        &percent_encoding::percent_decode_str(uri).decode_utf8_lossy(),
    )
}

fn load_uri(model: &Path, uri: &str) -> Result<Vec<u8>> {
    if let Some(data) = uri.strip_prefix("data:") {
        let decoded = data
            .split_once(";base64,")
            .map(|(_, text)| base64::prelude::BASE64_STANDARD.decode(text));
        return (decoded.and_then(Result::ok))
            .ok_or_else(|| refusal("an embedded buffer is not base64"));
    }
    let file = file_of(model, uri);
    if !file.is_file() {
        let message = format!(
            "its geometry is in {file:?}, which is missing; put that file there, or export the level as one .glb"
        );
        return Err(Error::new(ErrorKind::Io, message));
    }
    files::read(&file)
}

fn extras_value(extras: &Extras) -> Value {
    let parsed = extras
        .as_ref()
        .and_then(|raw| serde_json::from_str(raw.get()).ok());
    parsed.unwrap_or_default()
}

fn marked_role(extras: &Extras) -> Result<Option<Role>> {
    let extras = extras_value(extras);
    let role = |word: &Value| {
        word.as_str().and_then(Role::from_word).ok_or_else(|| {
            Error::invalid(format!("its property \"stabvis\" is {word}; make it \"cell\", \"portal\", \"occluder\", \"bound\" or \"ignore\""))
        })
    };
    extras.get("stabvis").map(role).transpose()
}

/// What a node takes from its ancestors.
#[derive(Clone, Copy, Default)]
struct Heritage {
    transform: DMat4,
    role: Option<Role>,
    owner: Option<usize>,
    moves: bool,
}

struct Walk<'a> {
    document: &'a Document,
    buffers: Buffers,
    animated: FxHashSet<usize>,
    objects: Vec<Object>,
    triangle_count: usize,
}

impl<'a> Walk<'a> {
    fn new(document: &'a Document, buffers: Buffers) -> Self {
        let animated =
            serde_json::from_value(extras_value(&document.as_json().extras)).unwrap_or_default();
        Self {
            document,
            buffers,
            animated,
            objects: Vec::new(),
            triangle_count: 0,
        }
    }

    fn objects(mut self) -> Result<Vec<Object>> {
        let document = self.document;
        let mut pending: Vec<_> = match document.default_scene().or(document.scenes().next()) {
            Some(scene) => scene.nodes().collect(),
            None => {
                let children: FxHashSet<_> = document
                    .nodes()
                    .flat_map(|n| n.children())
                    .map(|n| n.index())
                    .collect();
                document
                    .nodes()
                    .filter(|node| !children.contains(&node.index()))
                    .collect()
            }
        };
        pending.reverse();
        let mut pending: Vec<_> = pending
            .into_iter()
            .map(|node| (node, Heritage::default()))
            .collect();
        let mut seen = FxHashSet::default();
        while let Some((node, heritage)) = pending.pop() {
            let name = node.name().or(node.mesh().and_then(|mesh| mesh.name()));
            let name = name.map_or(format!("node {}", node.index()), str::to_owned);
            let passed_on = match seen.insert(node.index()) {
                true => self.visit(&node, &name, heritage),
                false => Err(refusal("it has two parents, or is its own ancestor")),
            };
            let passed_on = passed_on.map_err(|e| e.at(format_args!("object {name:?}")))?;
            let first = pending.len();
            pending.extend(node.children().map(|child| (child, passed_on)));
            pending[first..].reverse();
        }
        Ok(self.objects)
    }

    fn visit(&mut self, node: &Node, name: &str, parent: Heritage) -> Result<Heritage> {
        let mesh = node.mesh();
        let of_mesh = mesh
            .as_ref()
            .map_or(Ok(None), |mesh| marked_role(mesh.extras()))?;
        let role = marked_role(node.extras())?
            .or(of_mesh)
            .or(Role::from_name(name));
        let role = role.or(mesh.as_ref().and_then(|mesh| Role::from_name(mesh.name()?)));
        let role = if parent.role == Some(Role::Ignored) {
            parent.role
        } else {
            role.or(parent.role)
        };
        let transform = parent.transform * local_transform(node);
        let moves = parent.moves || self.animated.contains(&node.index());
        let mut parts = Vec::new();
        for primitive in mesh
            .iter()
            .filter(|_| role != Some(Role::Ignored))
            .flat_map(|mesh| mesh.primitives())
        {
            let is_rigid = node.skin().is_none() && primitive.morph_targets().len() == 0;
            let is_opaque =
                is_rigid && primitive.material().alpha_mode() == gltf::material::AlphaMode::Opaque;
            parts.push((is_opaque, self.triangles(&primitive)?));
        }
        let instances = self.instances(node)?;
        let each: usize = parts.iter().map(|(_, triangles)| triangles.len()).sum();
        self.triangle_count = self
            .triangle_count
            .saturating_add(each.saturating_mul(instances.len()));
        check_count(self.triangle_count, MAX_TRIANGLES, "triangles")?;
        let number = self.objects.len();
        check_count(number + instances.len(), MAX_PORTALS, "objects")?;
        // An empty that is marked as a portal leaves that to its children.
        let is_group = role == Some(Role::Portal) && mesh.is_none() && node.children().len() > 0;
        for instance in instances.into_iter().filter(|_| !is_group) {
            let transform = transform * instance;
            let placed = |opaque: bool| {
                let triangles = parts
                    .iter()
                    .filter(|part| part.0 == opaque)
                    .flat_map(|part| &part.1);
                triangles
                    .map(|t| t.map(|p| transform.transform_point3(p)))
                    .collect()
            };
            let (name, owner) = (name.to_owned(), parent.owner);
            self.objects.push(Object {
                name,
                role,
                owner,
                moves,
                opaque: placed(true),
                clear: placed(false),
            });
        }
        Ok(Heritage {
            transform,
            role: role.filter(|role| is_group || matches!(role, Role::Occluder | Role::Ignored)),
            owner: if role == Some(Role::Cell) {
                Some(number)
            } else {
                parent.owner
            },
            moves,
        })
    }

    fn triangles(&self, primitive: &Primitive) -> Result<Vec<Triangle>> {
        let Some(positions) = primitive.get(&Semantic::Positions) else {
            return Ok(Vec::new());
        };
        let mut corners = self.buffers.read::<3>(&positions)?;
        if let Some(indices) = primitive.indices() {
            let corner = |[index]: [f64; 1]| {
                let stray = || {
                    refusal(format!(
                        "vertex {index} is out of range: the mesh has {}",
                        corners.len()
                    ))
                };
                corners.get(index as usize).copied().ok_or_else(stray)
            };
            corners = self
                .buffers
                .read(&indices)?
                .into_iter()
                .map(corner)
                .collect::<Result<_>>()?;
        }
        let lasts = 2..corners.len();
        let triangle = |at: [usize; 3]| at.map(|k| DVec3::from(corners[k]));
        Ok(match primitive.mode() {
            Mode::Triangles => lasts
                .step_by(3)
                .map(|k| triangle([k - 2, k - 1, k]))
                .collect(),
            Mode::TriangleStrip => lasts
                .map(|k| triangle([k - 2 + k % 2, k - 1 - k % 2, k]))
                .collect(),
            Mode::TriangleFan => lasts.map(|k| triangle([0, k - 1, k])).collect(),
            _ => Vec::new(),
        })
    }

    /// At least one.
    fn instances(&self, node: &Node) -> Result<Vec<DMat4>> {
        let shifts = self.instanced(node, "TRANSLATION")?;
        let turns = self.instanced(node, "ROTATION")?;
        let scales = self.instanced(node, "SCALE")?;
        let count = shifts.len().max(turns.len()).max(scales.len()).max(1);
        check_count(count, MAX_PORTALS, "instances")?;
        let instance = |k: usize| {
            let turn = *turns.get(k).unwrap_or(&[0.0, 0.0, 0.0, 1.0]);
            compose(
                *shifts.get(k).unwrap_or(&[0.0; 3]),
                turn,
                *scales.get(k).unwrap_or(&[1.0; 3]),
            )
        };
        Ok((0..count).map(instance).collect())
    }

    fn instanced<const N: usize>(&self, node: &Node, attribute: &str) -> Result<Vec<[f64; N]>> {
        let Some(index) = node
            .extension_value(INSTANCING)
            .and_then(|e| e["attributes"].get(attribute))
        else {
            return Ok(Vec::new());
        };
        let accessor = index
            .as_u64()
            .and_then(|index| self.document.accessors().nth(index as usize));
        let stray = || {
            refusal(format!(
                "its instances use accessor {index}, which is not there"
            ))
        };
        self.buffers.read(&accessor.ok_or_else(stray)?)
    }
}

fn local_transform(node: &Node) -> DMat4 {
    match node.transform() {
        gltf::scene::Transform::Matrix { matrix } => {
            DMat4::from_cols_array_2d(&matrix.map(|column| column.map(f64::from)))
        }
        gltf::scene::Transform::Decomposed {
            translation,
            rotation,
            scale,
        } => compose(
            translation.map(f64::from),
            rotation.map(f64::from),
            scale.map(f64::from),
        ),
    }
}

fn compose(shift: [f64; 3], turn: [f64; 4], scale: [f64; 3]) -> DMat4 {
    // Dividing by the squared length, with no root, keeps quarter turns exact and walls aligned.
    let turn = DQuat::from_array(turn);
    let column = |axis: usize| {
        let (along, v) = (DVec3::AXES[axis], turn.xyz());
        let turned = along * (turn.w * turn.w - v.length_squared())
            + 2.0 * (v * v[axis] + turn.w * v.cross(along));
        (turned / turn.length_squared() * scale[axis]).extend(0.0)
    };
    DMat4::from_cols(
        column(0),
        column(1),
        column(2),
        DVec3::from(shift).extend(1.0),
    )
}
