// SPDX-License-Identifier: GPL-3.0-or-later
// Simulations, EXIT analysis and code design.
#include "core/frames.h"

#include <gr-coopdsm/air.h>
#include <gr-coopdsm/exit.h>
#include <gr-coopdsm/interleaver.h>
#include <gr-coopdsm/reed_muller.h>

namespace gr::coopdsm::python
{
namespace
{

using simulation = shared<coopdsm_simulation>;

py::tuple simulate(simulation& self, double snr_db, uint64_t first, uint64_t count)
{
    coopdsm_counts c{};
    self.use([&](coopdsm_simulation* object) {
        check(coopdsm_simulation_run(object, snr_db, first, count, &c));
    });
    return py::make_tuple(c.frames, c.bits, c.frame_errors, c.bit_errors, c.bit_errors_squared,
                          c.iterations, c.relay_frames, c.relay_bits, c.relay_frame_errors,
                          c.relay_bit_errors);
}

py::list impairment_names()
{
    py::list names;
    for (size_t i = 0; const char* name = coopdsm_air_impairment_at(i); i++)
        names.append(name);
    return names;
}

py::tuple exit_describe(const scheme& code)
{
    coopdsm_exit_info info{};
    check(coopdsm_exit_describe(code.get(), &info));
    return py::make_tuple(py::make_tuple(info.stages[0], info.stages[1]), info.max_information,
                          info.second_stage_sees_channel != 0);
}

array<double> exit_curve(const scheme& code, const py::dict& link, double snr_db, int stage,
                         size_t frames, const array<double>& prior)
{
    auto out = empty<double>(prior.size());
    call_without_gil(coopdsm_exit_curve, code.get(), c_settings(link).get(), snr_db, stage, frames,
                     prior.data(), prior.size(), out.mutable_data());
    return out;
}

array<double> exit_trajectory(const scheme& code, const py::dict& link, double snr_db,
                              uint64_t frame, size_t count)
{
    auto out = empty<double>(count);
    call_without_gil(coopdsm_exit_trajectory, code.get(), c_settings(link).get(), snr_db, frame,
                     count, out.mutable_data());
    return out;
}

double capacity(const py::dict& keywords, double snr_db, size_t symbols)
{
    double bits = 0;
    call_without_gil(coopdsm_capacity, c_settings(keywords).get(), snr_db, symbols, &bits);
    return bits;
}

array<uint32_t> permutation(const py::object& kind, size_t length, uint64_t seed)
{
    auto out = empty<uint32_t>(length);
    call_without_gil(coopdsm_interleaver_build, spelled(kind).c_str(), length, seed,
                     out.mutable_data());
    return out;
}

py::list rm_search(const py::dict& keywords, int space, uint64_t trials, size_t count)
{
    std::vector<coopdsm_rm_candidate> best(count);
    call_without_gil(coopdsm_rm_search, c_settings(keywords).get(),
                     static_cast<coopdsm_rm_space>(space), trials, best.data(), best.size(),
                     &count);
    py::list found;
    for (size_t i = 0; i < count; i++)
        found.append(py::make_tuple(std::string(best[i].selection),
                                    array<uint64_t>(COOPDSM_RM_MAX_LENGTH + 1, best[i].weights)));
    return found;
}

} // namespace

void bind_study(py::module_& module)
{
    py::class_<simulation>(module, "Simulation", py::module_local())
        .def(py::init([](const scheme::sptr& parent, const py::dict& link, bool outage) {
            return new simulation(
                create(outage ? coopdsm_simulation_create_outage : coopdsm_simulation_create,
                       coopdsm_simulation_destroy, parent->get(), c_settings(link).get()),
                parent);
        }))
        .def("impair",
             [](simulation& self, const std::string& name, const array<double>& values) {
                 self.use([&](coopdsm_simulation* object) {
                     check(coopdsm_simulation_impair(object, name.c_str(), values.data(),
                                                     values.size()));
                 });
             })
        .def("batch", [](const simulation& self) { return coopdsm_simulation_batch(self.get()); })
        .def("ebn0_offset",
             [](const simulation& self) { return coopdsm_simulation_ebn0_offset(self.get()); })
        .def("run", &simulate);
    module.def("impairment_names", &impairment_names);
    module.def("exit_describe", &exit_describe);
    module.def("exit_curve", &exit_curve);
    module.def("exit_trajectory", &exit_trajectory);
    module.def("capacity", &capacity);
    module.def("permutation", &permutation);
    module.def("rm_search", &rm_search);
}

} // namespace gr::coopdsm::python
