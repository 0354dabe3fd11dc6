/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/math/matrix.h"

#include <string.h>

enum { SIZE = COOPDSM_MAX_NT, MOST_SWEEPS = 12 };

void matrix_set_diagonal(matrix* m, int rows, int columns, float value)
{
    m->rows = rows;
    m->columns = columns;
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++)
            m->at[i][j] = i == j ? value : 0;
}

void matrix_scale(matrix* m, float scale, float shift)
{
    for (int i = 0; i < m->rows; i++)
        for (int j = 0; j < m->columns; j++)
            m->at[i][j] = m->at[i][j] * scale + (i == j ? shift : 0);
}

void matrix_add(matrix* m, float factor, const matrix* other)
{
    for (int i = 0; i < m->rows; i++)
        for (int j = 0; j < m->columns; j++)
            m->at[i][j] += factor * other->at[i][j];
}

static void copy(const matrix* from, matrix* to)
{
    to->rows = from->rows;
    to->columns = from->columns;
    for (int i = 0; i < from->rows; i++)
        for (int j = 0; j < from->columns; j++)
            to->at[i][j] = from->at[i][j];
}

void matrix_multiply(const matrix* a, const matrix* b, matrix* product)
{
    matrix result;
    matrix_set_diagonal(&result, a->rows, b->columns, 0);
    for (int i = 0; i < result.rows; i++)
        for (int k = 0; k < a->columns; k++)
            for (int j = 0; j < result.columns; j++)
                result.at[i][j] += a->at[i][k] * b->at[k][j];
    copy(&result, product);
}

void matrix_adjoint(const matrix* m, matrix* adjoint)
{
    adjoint->rows = m->columns;
    adjoint->columns = m->rows;
    for (int i = 0; i < m->rows; i++)
        for (int j = 0; j < m->columns; j++)
            adjoint->at[j][i] = conjf(m->at[i][j]);
}

float matrix_trace(const matrix* m)
{
    float sum = 0;
    for (int i = 0; i < m->rows; i++)
        sum += crealf(m->at[i][i]);
    return sum;
}

void matrix_apply(const matrix* m, const signals* in, size_t count, const signals* out)
{
    combine_samples_kernel* combine = KERNEL(combine_samples);
    for (int i = m->rows - 1; i >= 0; i--) {
        int first = 0;
        int end = m->columns;
        while (first < end && m->at[i][first] == 0)
            first++;
        while (first < end && m->at[i][end - 1] == 0)
            end--;
        if (end == first + 1 && cimagf(m->at[i][first]) == 0)
            scale_samples(in->at[first], crealf(m->at[i][first]), count, out->at[i]);
        else
            combine(signals_read(in) + first, m->at[i] + first, (size_t)(end - first), count,
                    out->at[i]);
    }
}

void matrix_correlate(const signals* in, size_t count, int lag, matrix* sum)
{
    dot_conjugate_kernel* dot = KERNEL(dot_conjugate);
    sum->rows = sum->columns = in->count;
    for (int i = 0; i < in->count; i++)
        for (int j = 0; j < in->count; j++)
            sum->at[i][j] =
                lag == 0 && j < i ? conjf(sum->at[j][i]) : dot(in->at[j] - lag, in->at[i], count);
}

/* One step of Jacobi's method: the plane rotation that makes a[p][q] zero. */
static void rotate(double _Complex a[][SIZE], double _Complex u[][SIZE], int size, int p, int q)
{
    const double modulus = sqrt(creal(a[p][q] * conj(a[p][q])));
    const double ratio = creal(a[q][q] - a[p][p]) / (2 * modulus);
    const double tangent = copysign(1, ratio) / (fabs(ratio) + sqrt(1 + ratio * ratio));
    const double cosine = 1 / sqrt(1 + tangent * tangent);
    const double _Complex sine = tangent * cosine / modulus * a[p][q];
    for (int i = 0; i < size; i++) {
        const double _Complex entry = a[i][p];
        const double _Complex part = u[i][p];
        a[i][p] = cosine * entry - conj(sine) * a[i][q];
        a[i][q] = sine * entry + cosine * a[i][q];
        u[i][p] = cosine * part - conj(sine) * u[i][q];
        u[i][q] = sine * part + cosine * u[i][q];
    }
    for (int j = 0; j < size; j++) {
        const double _Complex entry = a[p][j];
        a[p][j] = cosine * entry - sine * a[q][j];
        a[q][j] = conj(sine) * entry + cosine * a[q][j];
    }
}

static void diagonalise(double _Complex a[][SIZE], double _Complex u[][SIZE], int size)
{
    double norm = 0;
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            norm += creal(a[i][j] * conj(a[i][j]));
    bool rotated = true;
    for (int sweep = 0; sweep < MOST_SWEEPS && rotated; sweep++) {
        rotated = false;
        for (int p = 0; p < size; p++)
            for (int q = p + 1; q < size; q++)
                if (creal(a[p][q] * conj(a[p][q])) > 1e-15 * norm) {
                    rotate(a, u, size, p, q);
                    rotated = true;
                }
    }
}

void eigensystem_of(const matrix* hermitian, eigensystem* system)
{
    const int size = hermitian->rows;
    double _Complex a[SIZE][SIZE], u[SIZE][SIZE];
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++) {
            a[i][j] = hermitian->at[i][j];
            u[i][j] = i == j;
        }
    diagonalise(a, u, size);
    int order[SIZE] = {0};
    for (int i = 0; i < size; i++) {
        int place = i;
        for (; place > 0 && creal(a[order[place - 1]][order[place - 1]]) < creal(a[i][i]); place--)
            order[place] = order[place - 1];
        order[place] = i;
    }
    system->vectors.rows = system->vectors.columns = size;
    memset(system->values, 0, sizeof system->values);
    for (int j = 0; j < size; j++) {
        system->values[j] = (float)creal(a[order[j]][order[j]]);
        for (int i = 0; i < size; i++)
            system->vectors.at[i][j] = (coopdsm_complex)u[i][order[j]];
    }
}

void eigensystem_compose(const eigensystem* system, const float* values, matrix* m)
{
    const matrix* u = &system->vectors;
    matrix_set_diagonal(m, u->rows, u->rows, 0);
    for (int i = 0; i < u->rows; i++)
        for (int j = 0; j < u->rows; j++)
            for (int k = 0; k < u->rows; k++)
                m->at[i][j] += u->at[i][k] * values[k] * conjf(u->at[j][k]);
}

void invert_cholesky(double _Complex* a, int size)
{
    /* The diagonal holds 1 / L[i][i] throughout. */
    for (int i = 0; i < size; i++)
        for (int j = 0; j <= i; j++) {
            double _Complex* entry = &a[i * size + j];
            double _Complex sum = *entry;
            for (int k = 0; k < j; k++)
                sum -= a[i * size + k] * conj(a[j * size + k]);
            *entry = j < i ? sum * creal(a[j * size + j])
                           : 1 / sqrt(fmax(creal(sum), 1e-6 * creal(*entry)) + 1e-36);
        }
    for (int i = 0; i < size; i++)
        for (int j = 0; j < i; j++) {
            double _Complex sum = 0;
            for (int k = j; k < i; k++)
                sum += a[i * size + k] * a[k * size + j];
            a[i * size + j] = -sum * creal(a[i * size + i]);
        }
}

void matrix_whitener(const matrix* covariance, matrix* whitener)
{
    const int size = covariance->rows;
    double _Complex a[SIZE * SIZE];
    for (int i = 0; i < size; i++)
        for (int j = 0; j <= i; j++)
            a[i * size + j] = covariance->at[i][j];
    invert_cholesky(a, size);
    matrix_set_diagonal(whitener, size, size, 0);
    for (int i = 0; i < size; i++)
        for (int j = 0; j <= i; j++)
            whitener->at[i][j] = (coopdsm_complex)a[i * size + j];
}

void matrix_invert_positive(const matrix* m, matrix* inverse)
{
    matrix whitener;
    matrix_whitener(m, &whitener);
    matrix_adjoint(&whitener, inverse);
    matrix_multiply(inverse, &whitener, inverse);
}

void matrix_invert_lower(const matrix* lower, matrix* inverse)
{
    matrix_set_diagonal(inverse, lower->rows, lower->rows, 0);
    for (int i = 0; i < lower->rows; i++)
        for (int j = 0; j <= i; j++) {
            coopdsm_complex sum = i == j ? 1 : 0;
            for (int k = j; k < i; k++)
                sum -= lower->at[i][k] * inverse->at[k][j];
            inverse->at[i][j] = sum * (1 / crealf(lower->at[i][i]));
        }
}

float matrix_dependence(const matrix* covariance, const matrix* whitener)
{
    double product = 1;
    for (int i = 0; i < covariance->rows; i++) {
        const double gain = crealf(whitener->at[i][i]);
        product *= fmax(gain * gain * crealf(covariance->at[i][i]), 1);
    }
    return (float)log(product);
}
