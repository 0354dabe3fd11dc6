/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_MATH_MATRIX_H
#define COOPDSM_PHY_MATH_MATRIX_H

/* Small complex matrices, as large as there are antennas. */

#include "phy/math/signals.h"

typedef struct {
    int rows;
    int columns;
    coopdsm_complex at[COOPDSM_MAX_NT][COOPDSM_MAX_NT];
} matrix;

/* `value` on the diagonal, and zeros elsewhere. */
void matrix_set_diagonal(matrix* m, int rows, int columns, float value);
/* m = scale m + shift I */
void matrix_scale(matrix* m, float scale, float shift);
/* m += factor other */
void matrix_add(matrix* m, float factor, const matrix* other);
/* `product` may be one of the factors. */
void matrix_multiply(const matrix* a, const matrix* b, matrix* product);
void matrix_adjoint(const matrix* m, matrix* adjoint);
float matrix_trace(const matrix* m);

/* out = m in, for whole rows of symbols. In place only if m is lower triangular. */
void matrix_apply(const matrix* m, const signals* in, size_t count, const signals* out);
/* The sum over k < count of in[k] in[k - lag]^H, for whole rows. */
void matrix_correlate(const signals* in, size_t count, int lag, matrix* sum);

/* A Hermitian matrix as U diag(values) U^H, with the largest value first. */
typedef struct {
    float values[COOPDSM_MAX_NT];
    matrix vectors; /* U */
} eigensystem;

void eigensystem_of(const matrix* hermitian, eigensystem* system);
/* U diag(values) U^H with other values: a function of the matrix. */
void eigensystem_compose(const eigensystem* system, const float* values, matrix* m);

/*
 * Replaces the lower triangle of a covariance a = L L^H, whose rows are `size` apart, with L^-1.
 * A variable that the earlier ones explain to 60 dB counts as explained to 60 dB.
 */
void invert_cholesky(double _Complex* a, int size);
/* The same for a matrix, so that whitener covariance whitener^H = I. */
void matrix_whitener(const matrix* covariance, matrix* whitener);
/* For a Hermitian matrix that is positive definite. It may be its own result. */
void matrix_invert_positive(const matrix* m, matrix* inverse);
void matrix_invert_lower(const matrix* lower, matrix* inverse);
/* ln(product of the diagonal / determinant): 0 for variables that are uncorrelated. */
float matrix_dependence(const matrix* covariance, const matrix* whitener);

#endif
