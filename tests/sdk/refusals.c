/* Each kind of bad input gets its status and a message, and changes nothing. */
#include <math.h>

#include "check.h"

static void null_pointers_beside_good_handles(const corridor *level) {
    stabvis_mesh mesh = screen();
    const stabvis_jobs jobs = {sizeof jobs, 1, NULL, NULL};
    const stabvis_draw draw = {sizeof draw, STABVIS_DRAW_ALL, NULL, NULL};
    const stabvis_log log = {sizeof log, STABVIS_LOG_INFO, NULL, NULL};
    stabvis_bake_options options;
    stabvis_bake *bake = level->bake;
    stabvis_pvs *pvs = NULL;
    size_t count = 0;
    REFUSED(stabvis_bake_create(NULL, NULL, NULL, &bake), NULL, "`scene`");
    CHECK(bake == NULL);
    REFUSED(stabvis_bake_create(level->scene, NULL, NULL, NULL), NULL, "`out`");
    REFUSED(stabvis_bake_commit(NULL, level->scene, NULL, NULL), NULL, "`bake`");
    REFUSED(stabvis_scene_add_portal(level->scene, level->cells[0], level->cells[1], NULL, 4, NULL), NULL, "`points`");
    REFUSED(stabvis_scene_add_occluder(level->scene, NULL, NULL, NULL), NULL, "`mesh`");
    mesh.positions = NULL;
    REFUSED(stabvis_scene_add_occluder(level->scene, &mesh, NULL, NULL), NULL, "`mesh.positions`");
    REFUSED(stabvis_pvs_row(level->pvs, 0, NULL, 4, &count), NULL, "`buffer`");
    REFUSED(stabvis_pvs_row(NULL, 0, NULL, 0, &count), NULL, "`pvs`");
    REFUSED(stabvis_pvs_load(NULL, 9, &pvs), NULL, "`bytes`");
    REFUSED(stabvis_scene_draw(level->scene, &draw), NULL, "`draw.line`");
    REFUSED(stabvis_set_log(&log), NULL, "`log.write`");
    OK(stabvis_bake_options_init(&options, sizeof options));
    options.jobs = &jobs;
    REFUSED(stabvis_bake_create(level->scene, &options, NULL, &bake), NULL, "`jobs.run`");
    CHECK(stabvis_pvs_sees(NULL, 0, 1) && error_has("`pvs`"));
    CHECK(stabvis_viewer_sees(NULL, 0) && error_has("`viewer`"));
    CHECK(stabvis_snapshot_pvs(NULL) == NULL && stabvis_snapshot_scene(NULL) == NULL && error_has("`snapshot`"));
}

static void stale_ids(const corridor *level) {
    const stabvis_occluder_id zeroed = {0, 0};
    double points[12];
    stabvis_scene *scene = NULL;
    stabvis_portal_id heir;
    OK(stabvis_scene_clone(level->scene, &scene));
    OK(stabvis_scene_remove_portal(scene, level->doors[1]));
    OK(stabvis_scene_add_portal(scene, level->cells[1], level->cells[2], doorway(8, points), 4, &heir));
    CHECK(heir.index == level->doors[1].index);
    REFUSED(stabvis_scene_remove_portal(scene, level->doors[1]), STALE_ID, "portal 1");
    REFUSED(stabvis_scene_portal_info(level->scene, heir, NULL, NULL, NULL), STALE_ID, "not of this scene");
    REFUSED(stabvis_scene_remove_occluder(scene, zeroed), STALE_ID, "occluder 0");
    OK(stabvis_scene_remove_cell(scene, level->cells[3]));
    REFUSED(stabvis_scene_add_portal(scene, level->cells[2], level->cells[3], points, 4, &heir), STALE_ID, "cell 3");
    CHECK(heir.index == 0 && heir.generation == 0);
    CHECK(stabvis_pvs_sees(level->pvs, 0, 4) && error_has("no cell 4"));
    stabvis_scene_destroy(scene);
}

static void a_batch_is_refused_whole(const corridor *level) {
    stabvis_scene *batch = NULL;
    stabvis_scene *copy = NULL;
    stabvis_bake *bake = NULL;
    stabvis_stats stats = {.size = sizeof stats};
    double points[12];
    OK(stabvis_bake_begin_edit(level->bake, &batch));
    OK(stabvis_scene_remove_portal(batch, level->doors[0]));
    REFUSED(stabvis_scene_move_portal(batch, level->doors[1], doorway(NAN, points), 4), INVALID, "finite");
    REFUSED(stabvis_scene_add_occluder(batch, NULL, NULL, NULL), NULL, "`mesh`");
    OK(stabvis_scene_remove_portal(batch, level->doors[2]));
    OK(stabvis_scene_clone(batch, &copy));
    REFUSED(stabvis_bake_commit(level->bake, batch, NULL, NULL), INVALID, "portal 1");
    REFUSED(stabvis_bake_create(copy, NULL, NULL, &bake), INVALID, "refused whole");
    OK(stabvis_bake_stats(level->bake, &stats));
    CHECK(stats.visible_pairs == 6);
    stabvis_scene_destroy(batch);
    stabvis_scene_destroy(copy);
}

static void short_buffers(const corridor *level) {
    uint32_t cells[4] = {9, 9, 9, 9};
    char bytes[8];
    size_t count = 0;
    REFUSED(stabvis_pvs_row(level->pvs, 0, cells, 3, &count), SHORT_BUFFER, "holds 3");
    CHECK(count == 4 && cells[2] == 2 && cells[3] == 9);
    REFUSED(stabvis_pvs_row(level->pvs, 0, cells, 0, &count), SHORT_BUFFER, "has 4");
    REFUSED(stabvis_pvs_save(level->pvs, bytes, sizeof bytes, &count), SHORT_BUFFER, "holds 8");
    CHECK(count > sizeof bytes);
}

/* The struct ends after its size field, so AddressSanitizer or valgrind sees any read past it. */
static void other_struct_sizes(const corridor *level) {
    const uint32_t sizes[] = {0, 8, 4096};
    const double vector[16] = {0};
    stabvis_viewer *viewer = NULL;
    stabvis_bake *bake = NULL;
    stabvis_bake_options options;
    void *other = malloc(8);
    CHECK(other != NULL);
    OK(stabvis_viewer_create(level->scene, level->pvs, &viewer));
    OK(stabvis_bake_options_init(&options, sizeof options));
    options.jobs = other;
    for (size_t i = 0; i < 3; i++) {
        *(uint32_t *)other = sizes[i];
        REFUSED(stabvis_bake_options_init(other, sizes[i]), STRUCT_SIZE, "`options`");
        REFUSED(stabvis_bake_create(level->scene, other, NULL, &bake), STRUCT_SIZE, "`options`");
        REFUSED(stabvis_bake_create(level->scene, &options, NULL, &bake), STRUCT_SIZE, "`options.jobs`");
        REFUSED(stabvis_bake_stats(level->bake, other), STRUCT_SIZE, "`stats`");
        REFUSED(stabvis_scene_add_occluder(level->scene, other, NULL, NULL), STRUCT_SIZE, "`mesh`");
        REFUSED(stabvis_scene_draw(level->scene, other), STRUCT_SIZE, "`draw`");
        REFUSED(stabvis_set_log(other), STRUCT_SIZE, "`log`");
        REFUSED(stabvis_camera_from_matrix(other, 0, vector, vector), STRUCT_SIZE, "`camera`");
        REFUSED(stabvis_viewer_cull(viewer, other, NULL, NULL), STRUCT_SIZE, "`camera`");
    }
    CHECK(stabvis_get_api(STABVIS_ABI_VERSION + 1) == NULL && error_has("not 2"));
    stabvis_viewer_destroy(viewer);
    free(other);
}

static void damaged_bytes(const corridor *level) {
    unsigned char bytes[256];
    size_t size = 0;
    stabvis_pvs *pvs = NULL;
    stabvis_scene *scene = NULL;
    OK(stabvis_pvs_save(level->pvs, bytes, sizeof bytes, &size));
    for (size_t at = 0; at < size; at++) {
        REFUSED(stabvis_pvs_load(bytes, at, &pvs), FORMAT, "file");
        bytes[at] ^= 0x10U;
        REFUSED(stabvis_pvs_load(bytes, size, &pvs), FORMAT, "file");
        bytes[at] ^= 0x10U;
    }
    REFUSED(stabvis_scene_load_prt(bytes, size, &scene), FORMAT, "the portal file");
    OK(stabvis_pvs_load(bytes, size, &pvs));
    stabvis_pvs_destroy(pvs);
}

static void nonsense_and_excess(const corridor *level) {
    double points[12];
    stabvis_scene *scene = NULL;
    stabvis_bake *bake = NULL;
    stabvis_bake_options options;
    stabvis_mesh mesh = screen();
    REFUSED(stabvis_scene_create(UINT32_MAX, &scene), TOO_LARGE, "limit");
    REFUSED(stabvis_scene_move_portal(level->scene, level->doors[0], doorway(4, points), SIZE_MAX), TOO_LARGE, "limit");
    mesh.vertex_count = SIZE_MAX;
    REFUSED(stabvis_scene_add_occluder(level->scene, &mesh, NULL, NULL), TOO_LARGE, "true length");
    mesh.vertex_count = 2;
    REFUSED(stabvis_scene_add_occluder(level->scene, &mesh, NULL, NULL), INVALID, "index 2");
    mesh.index_type = 0;
    REFUSED(stabvis_scene_add_occluder(level->scene, &mesh, NULL, NULL), INVALID, "index_type");
    OK(stabvis_bake_options_init(&options, sizeof options));
    options.clearance = -1;
    REFUSED(stabvis_bake_create(level->scene, &options, NULL, &bake), INVALID, "clearance");
    options.flags = 1U << 20U;
    REFUSED(stabvis_bake_create(level->scene, &options, NULL, &bake), INVALID, "flags");
}

int main(void) {
    const corridor level = corridor_create();
    null_pointers_beside_good_handles(&level);
    stale_ids(&level);
    a_batch_is_refused_whole(&level);
    short_buffers(&level);
    other_struct_sizes(&level);
    damaged_bytes(&level);
    nonsense_and_excess(&level);
    corridor_destroy(&level);
    return EXIT_SUCCESS;
}
