/* The lines between the marks are the README's example. */
#include <stabvis.h>

int main(void) {
    /* NOLINTBEGIN(readability-isolate-declaration) */
    stabvis_scene *scene; stabvis_cell_id hall, study; stabvis_bake *bake; stabvis_snapshot *now;
    const double door[] = {4, 0, 0,  4, 1, 0,  4, 1, 2,  4, 0, 2};
    stabvis_scene_create(0, &scene);
    stabvis_scene_add_cell(scene, &hall);
    stabvis_scene_add_cell(scene, &study);
    stabvis_scene_add_portal(scene, hall, study, door, 4, NULL);
    stabvis_bake_create(scene, NULL, NULL, &bake); /* Each call returns a status. */
    stabvis_bake_snapshot(bake, &now);
    bool draw_study = stabvis_pvs_sees(stabvis_snapshot_pvs(now), hall.index, study.index);
    stabvis_snapshot_destroy(now); stabvis_bake_destroy(bake); stabvis_scene_destroy(scene);
    /* NOLINTEND(readability-isolate-declaration) */
    return draw_study && *stabvis_last_error() == '\0' ? 0 : 1;
}
