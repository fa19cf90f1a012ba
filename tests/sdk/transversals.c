/* The transversal API, on figures whose answers are known. */
#include <math.h>

#include "check.h"

/* Three lines of one ruling of z = x y, at x = 0, 1 and 2. The other ruling is the lines of constant y.
 * The fourth, (t, t, 2), meets the surface at y = -sqrt(2) and sqrt(2). */
#define RULING 0, -2, 0, 1, 0, 2, 0, 1, 1, -2, -2, 1, 1, 2, 2, 1, 2, -2, -4, 1, 2, 2, 4, 1
static const double saddle[] = {RULING, -2, -2, 2, 1, 2, 2, 2, 1};
static const double half_saddle[] = {RULING, 0, 0, 2, 1, 1, 1, 0, 0}; /* The fourth is a ray. */
static const double one_ruling[] = {RULING, 3, -2, -6, 1, 3, 2, 6, 1};

static size_t line_count(const stabvis_lines *lines) {
    size_t count = 0;
    OK(stabvis_lines_count(lines, &count, NULL, NULL));
    return count;
}

static void counts(void) {
    const double with_far_point[] = {RULING, 9, 0, 99, 1, 9, 0, 99, 1};
    uint32_t count = 0;
    bool any = false;
    OK(stabvis_count_line_transversals(half_saddle, 4, &count));
    CHECK(count == 2);
    OK(stabvis_count_segment_transversals(half_saddle, 4, &count));
    CHECK(count == 1);
    OK(stabvis_count_segment_transversals(one_ruling, 4, &count));
    CHECK(count == STABVIS_INFINITELY_MANY);
    OK(stabvis_has_transversal(saddle, 4, &any));
    CHECK(any);
    OK(stabvis_has_transversal(with_far_point, 4, &any));
    CHECK(!any);
    REFUSED(stabvis_count_line_transversals(with_far_point, 4, &count), INVALID, "same");
}

static void constructions_and_predicates(void) {
    const double triangle[] = {0.5, 0.1, -9, 1, 0.5, 0.1, 9, 1, 0.5, 9, 0, 1}; /* Across y > 0. */
    stabvis_lines *lines = NULL;
    stabvis_line line;
    OK(stabvis_segment_transversals(saddle, 4, &lines));
    CHECK(line_count(lines) == 2);
    for (uint32_t index = 0; index < 2; index++) {
        char text[512];
        double numbers[13];
        size_t size = 0;
        bool blocked = false;
        OK(stabvis_lines_get(lines, index, &line));
        CHECK(fabs(fabs(line.point[1]) - sqrt(2)) < 1e-14 && line.direction[1] == 0);
        OK(stabvis_transversal_is_blocked(saddle, index, triangle, &blocked));
        CHECK(blocked == (line.point[1] > 0));
        OK(stabvis_lines_exact(lines, index, text, sizeof text, &size));
        char *next = text;
        for (int i = 0; i < 13; i++) {
            numbers[i] = strtod(next, &next);
        }
        const double root = sqrt(numbers[12]);
        const double slope = (numbers[2] + numbers[8] * root) / (numbers[0] + numbers[6] * root);
        CHECK(next + 1 == text + size && fabs(slope - line.point[1]) < 1e-12);
    }
    REFUSED(stabvis_lines_get(lines, 2, &line), INVALID, "below 2");
    stabvis_lines_destroy(lines);

    /* About the y axis, from the plane x = 0, the plane z = x sqrt(2) comes before z = 0. */
    const double above[] = {0, 0, 1, 1};
    const double beside[] = {1, 0, 0, 1};
    const stabvis_plane_through level = {beside, STABVIS_THROUGH_POINT};
    OK(stabvis_line_transversals(saddle, 4, &lines));
    for (uint32_t index = 0; index < 2; index++) {
        const stabvis_plane_through sloping = {saddle + 8, index};
        int32_t order = 0;
        OK(stabvis_lines_get(lines, index, &line));
        OK(stabvis_compare_planes(saddle, above, sloping, level, &order));
        CHECK(order == (line.point[1] > 0 ? -1 : 1));
    }
    stabvis_lines_destroy(lines);
}

static void families(void) {
    stabvis_lines *lines = NULL;
    stabvis_family family;
    stabvis_line sample;
    size_t count = 0;
    bool infinite = false;
    OK(stabvis_line_transversals(one_ruling, 4, &lines));
    OK(stabvis_lines_count(lines, NULL, NULL, &infinite));
    CHECK(infinite);
    stabvis_lines_destroy(lines);
    OK(stabvis_segment_transversals(one_ruling, 4, &lines));
    OK(stabvis_lines_count(lines, NULL, &count, NULL));
    CHECK(count == 1 && line_count(lines) == 0);
    OK(stabvis_lines_family(lines, 0, &family, NULL, 0, &count));
    CHECK(family.kind == STABVIS_FAMILY_REGULUS && family.dimension == 1 && family.sample_count == 3);
    OK(stabvis_lines_get(lines, family.first_sample + 2, &sample));
    CHECK(fabs(sample.point[1]) == 2);
    stabvis_lines_destroy(lines);
}

static void enumerations(void) {
    /* A far segment, then a triangle and a segment that pierces it: one line runs to each corner. */
    const double segments[] = {50, 70, 90, 51, 70, 90, 0, 0, 0, 4, 0, 0, 4, 0, 0, 0, 4, 0,
                               0,  4,  0,  0,  0,  0,  1, 1, -1, 1, 1, 1};
    stabvis_lines *lines = NULL;
    uint32_t sources[16];
    size_t count = 0;
    OK(stabvis_lines_through_segments(segments, 5, &lines));
    OK(stabvis_lines_sources(lines, 0, sources, 16, &count));
    CHECK(line_count(lines) == 3 && count == 4 && sources[0] == 1 && sources[3] == 4);
    stabvis_lines_destroy(lines);

    /* Two squares in line: the extremal lines join a corner of one to a corner of the other. */
    double first[12];
    double second[12];
    const stabvis_point_set squares[] = {{doorway(0, first), 4}, {doorway(4, second), 4}};
    OK(stabvis_stab_polygons(squares, 2, &lines));
    OK(stabvis_lines_sources(lines, 1, sources, 16, &count));
    CHECK(line_count(lines) == 1 + 16 && count == 8 && sources[0] == 0 && sources[6] == 1);
    stabvis_lines_destroy(lines);
    REFUSED(stabvis_lines_tangent_to_polytopes(squares, 2, &lines), INVALID, "one plane");

    /* Four tetrahedra in a row, with their first corners on the x axis and the rest above it. */
    double corners[4][12];
    stabvis_point_set hulls[4];
    for (int i = 0; i < 4; i++) {
        const double x = 10.0 * i;
        const double points[12] = {x, 0, 0, x + 1, -1 - i * i * i, 2, x + 1, 2 + i * i, 3, x - 1, 0.5, 4 + i % 2};
        for (int k = 0; k < 12; k++) {
            corners[i][k] = points[k];
        }
        hulls[i].points = corners[i];
        hulls[i].count = 4;
    }
    OK(stabvis_lines_tangent_to_polytopes(hulls, 4, &lines));
    int axes = 0;
    for (size_t index = 0; index < line_count(lines); index++) {
        stabvis_line line;
        OK(stabvis_lines_get(lines, index, &line));
        axes += line.point[1] == 0 && line.point[2] == 0 && line.direction[1] == 0 && line.direction[2] == 0;
    }
    CHECK(axes == 1);
    stabvis_lines_destroy(lines);
}

int main(void) {
    counts();
    constructions_and_predicates();
    families();
    enumerations();
    return EXIT_SUCCESS;
}
