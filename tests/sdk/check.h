/* What the C tests share. */
#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <stabvis.h>

static inline void check_at(bool holds, const char *claim, const char *file, int line) {
    if (!holds) {
        (void)fprintf(stderr, "%s:%d: failed: %s\nlast error: %s\n", file, line, claim, stabvis_last_error());
        exit(EXIT_FAILURE);
    }
}

static inline bool error_has(const char *words) { return strstr(stabvis_last_error(), words) != NULL; }

/* Leaves a known message, so that an old one cannot pass for the next call's. */
static inline void forget_error(void) { (void)stabvis_get_api(0); }

#define CHECK(claim) check_at(claim, #claim, __FILE__, __LINE__)
#define OK(call) CHECK((call) == STABVIS_OK)
#define REFUSED(call, status, words) \
    (forget_error(), CHECK((call) == STABVIS_ERROR_##status), CHECK(error_has(words)))

static inline const double *doorway(double x, double points[12]) {
    const double made[12] = {x, 0, 0, x, 2, 0, x, 2, 2, x, 0, 2};
    for (int i = 0; i < 12; i++) {
        points[i] = made[i];
    }
    return points;
}

/* Four cells along x, each 4 long, with doorways of 2 by 2 in line. */
typedef struct corridor {
    stabvis_scene *scene;
    stabvis_cell_id cells[4];
    stabvis_portal_id doors[3];
    stabvis_bake *bake;
    stabvis_snapshot *snapshot;
    const stabvis_pvs *pvs;
} corridor;

static inline corridor corridor_create(void) {
    corridor made;
    double points[12];
    stabvis_bake_options options;
    OK(stabvis_scene_create(0, &made.scene));
    for (int i = 0; i < 4; i++) {
        OK(stabvis_scene_add_cell(made.scene, &made.cells[i]));
    }
    for (int i = 0; i < 3; i++) {
        OK(stabvis_scene_add_portal(made.scene, made.cells[i], made.cells[i + 1], doorway(4.0 * (i + 1), points), 4, &made.doors[i]));
    }
    OK(stabvis_bake_options_init(&options, sizeof options));
    options.flags = STABVIS_BAKE_PORTAL_SETS;
    OK(stabvis_bake_create(made.scene, &options, NULL, &made.bake));
    OK(stabvis_bake_snapshot(made.bake, &made.snapshot));
    made.pvs = stabvis_snapshot_pvs(made.snapshot);
    return made;
}

/* In the order of their making, which the header allows. */
static inline void corridor_destroy(const corridor *level) {
    stabvis_scene_destroy(level->scene);
    stabvis_bake_destroy(level->bake);
    stabvis_snapshot_destroy(level->snapshot);
}

/* A triangle across the corridor at x = 6, in a vertex format with padding and no room after its end. */
static inline stabvis_mesh screen(void) {
    static const float vertices[] = {6, -9, -1, 99, 99, 6, 9, -1, 99, 99, 6, 0, 20};
    static const uint16_t indices[] = {0, 1, 2};
    const stabvis_mesh mesh = {sizeof mesh, STABVIS_POSITIONS_F32, vertices, 3, 5 * sizeof(float),
                               indices, 3, STABVIS_INDICES_U16, 0};
    return mesh;
}

#endif
