/* Each part of the C API, used as meant, on levels whose answers are plain to see. */
#include "check.h"

static bool now_sees(const stabvis_bake *bake, uint32_t a, uint32_t b) {
    stabvis_snapshot *snapshot = NULL;
    OK(stabvis_bake_snapshot(bake, &snapshot));
    const bool sees = stabvis_pvs_sees(stabvis_snapshot_pvs(snapshot), a, b);
    stabvis_snapshot_destroy(snapshot);
    return sees;
}

static void a_scene_gives_back_what_it_was_given(void) {
    const char text[] = "PRT1\n2\n1\n4 0 1 (4 0 0) (4 2 0) (4 2 2) (4 0 2)\n";
    stabvis_scene *scene = NULL;
    stabvis_scene *copy = NULL;
    stabvis_portal_id portal;
    stabvis_cell_id from;
    stabvis_cell_id to;
    bool open = false;
    double points[12];
    size_t count = 0;
    uint32_t cells = 0;
    OK(stabvis_scene_load_prt(text, strlen(text), &scene));
    OK(stabvis_scene_cell_count(scene, &cells));
    OK(stabvis_scene_portals(scene, &portal, 1, &count));
    OK(stabvis_scene_portal_info(scene, portal, &from, &to, &open));
    CHECK(cells == 2 && count == 1 && from.index == 0 && to.index == 1 && open);
    OK(stabvis_scene_clone(scene, &copy));
    OK(stabvis_scene_move_portal(copy, portal, doorway(5, points), 4));
    OK(stabvis_scene_remove_cell(scene, to));
    OK(stabvis_scene_portals(scene, NULL, 0, &count));
    CHECK(count == 0);
    doorway(0, points);
    OK(stabvis_scene_portal_points(copy, portal, points, 4, &count));
    CHECK(count == 4 && points[9] == 5);
    stabvis_scene_destroy(scene);
    stabvis_scene_destroy(copy);
}

static void edits_change_the_bake_and_not_its_snapshots(void) {
    const corridor level = corridor_create();
    const stabvis_mesh mesh = screen();
    const double lifted[12] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 50};
    stabvis_scene *batch = NULL;
    stabvis_changes *changes = NULL;
    stabvis_occluder_id occluder;
    stabvis_change pairs[2];
    stabvis_stats stats = {.size = sizeof stats};
    size_t count = 0;
    OK(stabvis_bake_begin_edit(level.bake, &batch));
    OK(stabvis_scene_add_occluder(batch, &mesh, NULL, &occluder));
    OK(stabvis_bake_commit(level.bake, batch, NULL, &changes));
    OK(stabvis_changes_list(changes, pairs, 2, &count));
    CHECK(count == 2 && pairs[0].a == 0 && pairs[0].b == 2 && pairs[1].b == 3 && pairs[1].visible == 0);
    OK(stabvis_bake_stats(level.bake, &stats));
    CHECK(stats.cell_count == 4 && stats.visible_pairs == 4 && stats.pairs_in_doubt == 0);
    CHECK(!now_sees(level.bake, 0, 3) && stabvis_pvs_sees(level.pvs, 0, 3));

    OK(stabvis_scene_move_occluder(batch, occluder, lifted));
    OK(stabvis_bake_commit(level.bake, batch, NULL, NULL));
    CHECK(now_sees(level.bake, 0, 3));
    OK(stabvis_scene_move_occluder(batch, occluder, NULL));
    OK(stabvis_scene_remove_occluder(batch, occluder));
    OK(stabvis_scene_set_portal_open(batch, level.doors[2], false));
    OK(stabvis_bake_commit(level.bake, batch, NULL, NULL));
    CHECK(now_sees(level.bake, 0, 2) && !now_sees(level.bake, 2, 3));
    stabvis_changes_destroy(changes);
    stabvis_scene_destroy(batch);
    corridor_destroy(&level);
}

static void count_warnings(void *count, int32_t level, const char *message) {
    *(int *)count += level == STABVIS_LOG_WARNING && strstr(message, "cache") != NULL;
}

static void a_cache_gives_the_same_result_whatever_its_bytes(void) {
    const corridor level = corridor_create();
    static unsigned char bytes[1 << 14];
    size_t size = 0;
    int warnings = 0;
    const stabvis_log log = {sizeof log, STABVIS_LOG_WARNING, &warnings, count_warnings};
    OK(stabvis_set_log(&log));
    OK(stabvis_scene_remove_portal(level.scene, level.doors[2]));
    for (int round = 0; round < 3; round++) {
        stabvis_cache *cache = NULL;
        stabvis_pvs *pvs = NULL;
        uint32_t row[4];
        uint64_t bits = 0;
        size_t count = 0;
        OK(stabvis_cache_load(bytes, round == 2 ? size / 8 : size, &cache));
        OK(stabvis_cache_bake(cache, level.scene, NULL, NULL, &pvs));
        OK(stabvis_cache_save(cache, bytes, sizeof bytes, &size));
        OK(stabvis_pvs_row(pvs, 1, row, 4, &count));
        CHECK(count == 3 && row[2] == 2 && size > 0 && warnings == (round == 2));
        OK(stabvis_pvs_row_bits(pvs, 1, &bits, 1, &count));
        OK(stabvis_pvs_cell_count(pvs, row));
        CHECK(bits == 7 && row[0] == 4);
        stabvis_pvs_destroy(pvs);
        stabvis_cache_destroy(cache);
    }
    OK(stabvis_set_log(NULL));
    corridor_destroy(&level);
}

/* A job system that runs its first task twice and forgets the rest. It may cancel on the way. */
static void careless_run(void *control, uint32_t count, stabvis_task_fn task, void *task_data) {
    if (control != NULL) {
        OK(stabvis_control_cancel(control));
    }
    task(task_data, count - 1);
    task(task_data, count - 1);
}

static void progress_and_cancel(void) {
    const corridor level = corridor_create();
    stabvis_control *control = NULL;
    stabvis_bake *bake = NULL;
    stabvis_jobs jobs = {sizeof jobs, 4, NULL, careless_run};
    stabvis_bake_options options;
    float progress = -1;
    OK(stabvis_bake_options_init(&options, sizeof options));
    options.jobs = &jobs;
    OK(stabvis_control_create(&control));
    OK(stabvis_bake_create(level.scene, &options, control, &bake));
    OK(stabvis_control_progress(control, &progress));
    CHECK(progress == 1 && now_sees(bake, 0, 3));
    stabvis_bake_destroy(bake);

    jobs.context = control;
    REFUSED(stabvis_bake_create(level.scene, &options, control, &bake), CANCELLED, "cancelled");
    OK(stabvis_scene_remove_portal(level.scene, level.doors[0]));
    REFUSED(stabvis_bake_commit(level.bake, level.scene, control, NULL), CANCELLED, "cancelled");
    CHECK(bake == NULL && now_sees(level.bake, 0, 3));
    stabvis_control_destroy(control);
    corridor_destroy(&level);
}

static void sightlines_through_portals(void) {
    const corridor level = corridor_create();
    stabvis_sight sight;
    stabvis_portal_id crossed[3];
    uint32_t cells[4];
    size_t count = 0;
    OK(stabvis_bake_witness(level.bake, 3, 0, &sight, crossed, 3, &count));
    CHECK(sight.kind == STABVIS_SIGHT_VISIBLE && sight.to[0] < sight.from[0] && count == 3 && crossed[0].index == 2);
    OK(stabvis_snapshot_cells_through(level.snapshot, level.doors[1], level.cells[1], cells, 4, &count));
    CHECK(count == 2 && cells[0] == 2 && cells[1] == 3);
    OK(stabvis_snapshot_stab(level.snapshot, level.cells[0], level.doors, 3, &sight));
    CHECK(sight.kind == STABVIS_SIGHT_VISIBLE && sight.to[0] > sight.from[0]);

    stabvis_traversal *stack = NULL;
    stabvis_cell_id cell;
    OK(stabvis_traversal_create(level.snapshot, level.cells[0], &stack));
    REFUSED(stabvis_traversal_pop(stack), INVALID, "empty");
    OK(stabvis_traversal_push(stack, level.doors[0], &sight));
    OK(stabvis_traversal_push(stack, level.doors[0], &sight));
    OK(stabvis_traversal_pop(stack));
    OK(stabvis_traversal_cell(stack, &cell));
    CHECK(sight.kind == STABVIS_SIGHT_HIDDEN && cell.index == 1);
    stabvis_traversal_destroy(stack);

    double first[12];
    double second[12];
    const stabvis_mesh mesh = screen();
    const stabvis_mesh *const meshes[] = {&mesh};
    for (size_t screens = 0; screens < 2; screens++) {
        OK(stabvis_polygons_see(doorway(4, first), 4, doorway(8, second), 4, meshes, screens, NULL, &sight));
        CHECK(sight.kind == (screens == 0 ? STABVIS_SIGHT_VISIBLE : STABVIS_SIGHT_HIDDEN));
    }
    corridor_destroy(&level);
}

/* Cell 0 is at x < 4 and cell 1 at x > 4. */
static void check_locator(stabvis_locator *locator, uint32_t far_away) {
    const double points[3][3] = {{3, 0.5, 0.5}, {5, 0.6, 0.6}, {-99, 1, 1}};
    const uint32_t expected[3] = {0, 1, far_away};
    uint32_t cells[4];
    size_t count = 0;
    for (int i = 0; i < 3; i++) {
        OK(stabvis_locator_locate(locator, points[i], cells));
        CHECK(cells[0] == expected[i]);
    }
    OK(stabvis_locator_touching(locator, points[0], points[1], cells, 4, &count));
    CHECK(count == 2 && cells[0] == 0 && cells[1] == 1);
    REFUSED(stabvis_locator_touching(locator, points[0], points[1], cells, 1, &count), SHORT_BUFFER, "has 2");
    REFUSED(stabvis_locator_touching(locator, points[1], points[0], cells, 4, &count), INVALID, "inside out");
    stabvis_locator_destroy(locator);
}

static void points_and_boxes(void) {
    const double planes[] = {1, 0, 0, -4, -1, 0, 0, 0, 0, 1, 0, -2, 0, -1, 0, 0, 0, 0, 1, -2, 0, 0, -1, 0};
    const double corners[] = {4, 0, 0, 9, 0, 0, 4, 5, 0, 4, 0, 5};
    const uint32_t faces[] = {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3};
    const stabvis_mesh mesh = {sizeof mesh, STABVIS_POSITIONS_F64, corners, 4, 24, faces, 12, STABVIS_INDICES_U32, 0};
    stabvis_shape shapes[] = {{0, STABVIS_SHAPE_PLANES, planes, 6, NULL}, {1, STABVIS_SHAPE_HULL, corners, 4, &mesh}};
    const stabvis_tree_node tree[] = {{{1, 0, 0, 0}, {1, STABVIS_TREE_SOLID}},
                                      {{1, 0, 0, -4}, {STABVIS_TREE_CELL(1), STABVIS_TREE_CELL(0)}}};
    const corridor level = corridor_create();
    stabvis_locator *locator = NULL;
    OK(stabvis_locator_from_shapes(shapes, 2, &locator));
    check_locator(locator, STABVIS_NO_CELL);
    shapes[1].kind = STABVIS_SHAPE_MESH;
    OK(stabvis_locator_from_shapes(shapes, 2, &locator));
    check_locator(locator, STABVIS_NO_CELL);
    OK(stabvis_locator_from_tree(tree, 2, &locator));
    check_locator(locator, STABVIS_NO_CELL);
    OK(stabvis_locator_from_portals(level.scene, &locator));
    check_locator(locator, 0);
    shapes[1].kind = 0;
    REFUSED(stabvis_locator_from_shapes(shapes, 2, &locator), INVALID, "cell 1");
    REFUSED(stabvis_locator_from_tree(tree, 1, &locator), INVALID, "node 1");
    corridor_destroy(&level);
}

static void count_lines(void *counts, const double *from, const double *to, uint32_t kind) {
    ((int *)counts)[kind] += from[0] != to[0] || from[1] != to[1] || from[2] != to[2];
}

static void cameras_and_drawing(void) {
    const corridor level = corridor_create();
    const double eye[] = {5, 1, 1};
    const double beyond[] = {13, 1, 1};
    const double along_x[16] = {0, -1, 0, 1, 0, 0, 1, -1, 0, 0, 0, 1, 1, 0, 0, -5};
    stabvis_camera camera = {.size = sizeof camera};
    stabvis_viewer *first = NULL;
    stabvis_viewer *viewer = NULL;
    const uint32_t *cells = NULL;
    uint32_t cell = 0;
    size_t count = 0;
    OK(stabvis_viewer_create(stabvis_snapshot_scene(level.snapshot), level.pvs, &first));
    OK(stabvis_viewer_set_door_shut(first, level.doors[2], true));
    OK(stabvis_viewer_clone(first, &viewer));
    stabvis_viewer_destroy(first);
    OK(stabvis_viewer_update(viewer, level.scene, level.pvs));
    OK(stabvis_viewer_follow(viewer, 1, eye, beyond, &cell));
    OK(stabvis_camera_from_matrix(&camera, 1, eye, along_x));
    OK(stabvis_viewer_cull(viewer, &camera, &cells, &count));
    CHECK(cell == 3 && count == 2 && cells[0] == 1 && cells[1] == 2);
    CHECK(stabvis_viewer_sees(viewer, 2) && !stabvis_viewer_sees(viewer, 3) && stabvis_viewer_sees(viewer, STABVIS_NO_CELL));

    int lines[STABVIS_DRAW_SIGHTLINE + 1] = {0};
    stabvis_draw draw = {sizeof draw, STABVIS_DRAW_ALL, lines, count_lines};
    const stabvis_mesh mesh = screen();
    OK(stabvis_viewer_draw(viewer, &draw));
    draw.kinds = STABVIS_DRAW_OCCLUDER | STABVIS_DRAW_SIGHTLINE;
    OK(stabvis_scene_add_occluder(level.scene, &mesh, NULL, NULL));
    OK(stabvis_scene_draw(level.scene, &draw));
    OK(stabvis_bake_draw_witness(level.bake, 0, 3, &draw));
    CHECK(lines[STABVIS_DRAW_OPEN_PORTAL] == 8 && lines[STABVIS_DRAW_CLOSED_PORTAL] == 4);
    CHECK(lines[STABVIS_DRAW_OCCLUDER] == 3 && lines[STABVIS_DRAW_SIGHTLINE] == 1);

    camera.cell = 4;
    REFUSED(stabvis_viewer_cull(viewer, &camera, &cells, &count), INVALID, "no cell 4");
    CHECK(count == 4 && stabvis_viewer_sees(viewer, 3));
    camera.cell = STABVIS_NO_CELL;
    OK(stabvis_viewer_cull(viewer, &camera, NULL, &count));
    CHECK(count == 4);
    stabvis_viewer_destroy(viewer);
    corridor_destroy(&level);
}

int main(void) {
    const stabvis_api *api = stabvis_get_api(STABVIS_ABI_VERSION);
    CHECK(api->size == sizeof *api && api->abi == STABVIS_ABI_VERSION && api->abi_version() == api->abi);
    CHECK(strcmp(stabvis_version(), EXPECTED_VERSION) == 0 && *stabvis_last_error() == '\0');
    a_scene_gives_back_what_it_was_given();
    edits_change_the_bake_and_not_its_snapshots();
    a_cache_gives_the_same_result_whatever_its_bytes();
    progress_and_cancel();
    sightlines_through_portals();
    points_and_boxes();
    cameras_and_drawing();
    return EXIT_SUCCESS;
}
