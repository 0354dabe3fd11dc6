// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_PYTHON_CORE_GIL_H
#define COOPDSM_PYTHON_CORE_GIL_H

#include <pybind11/pybind11.h>

#include <unistd.h>

namespace gr::coopdsm::python
{

/// Lets other Python threads run while it exists.
///
/// Python ends a thread that asks for the GIL while the interpreter exits, by unwinding its stack.
/// In the destructor of pybind11's gil_scoped_release, that aborts the process.
class gil_released
{
public:
    gil_released() : d_state(PyEval_SaveThread()) {}
    gil_released(const gil_released&) = delete;
    gil_released& operator=(const gil_released&) = delete;

    ~gil_released()
    {
        try {
            PyEval_RestoreThread(d_state);
        } catch (...) {
            // The callers hold Python objects, which must not be freed without the GIL.
            for (;;)
                pause();
        }
    }

private:
    PyThreadState* d_state;
};

} // namespace gr::coopdsm::python

#endif
