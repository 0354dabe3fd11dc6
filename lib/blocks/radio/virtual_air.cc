// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/radio/virtual_air.h"

#include <gnuradio/block_detail.h>

namespace gr::coopdsm
{

virtual_air::sptr virtual_air::make(const scheme::sptr& given, double snr_db, const settings& link,
                                    const coopdsm_air_options& options, double sample_rate,
                                    double frequency)
{
    require_real("sample_rate", sample_rate, 1, most_sample_rate);
    require_real("frequency", frequency, 0, 1e12);
    auto result = std::make_shared<shared_air>();
    result->air = create_from(given, coopdsm_air_create, coopdsm_air_destroy,
                              detail::to_c(link).get(), &options);
    result->link_scheme = given;
    result->link = link;
    result->clock.rate = sample_rate;
    result->frequency = frequency;
    result->set_snr_db(snr_db);
    return result;
}

void shared_air::set_snr_db(double snr_db)
{
    require(snr_db >= -200, "snr_db: must be a number from -200 up");
    const std::lock_guard lock(mutex);
    detail::check(coopdsm_air_set_snr(air.get(), snr_db));
}

void shared_air::set(const std::string& name, const std::vector<double>& values)
{
    const std::lock_guard lock(mutex);
    detail::check(coopdsm_air_set(air.get(), name.c_str(), values.data(), values.size()));
}

void shared_air::set_link(const settings& changes)
{
    const std::lock_guard lock(mutex);
    settings changed = link;
    for (const auto& [name, value] : changes) {
        changed[name] = value;
        if (value.empty())
            changed.erase(name);
    }
    detail::check(coopdsm_air_set_link(air.get(), link_scheme->get(), detail::to_c(changed).get()));
    link = changed;
}

air_server::air_server(const virtual_air::sptr& air, const std::string& path) : d_air(air)
{
    const auto shared = virtual_radio::shared(air);
    d_server = detail::create(coopdsm_air_server_create, coopdsm_air_server_destroy,
                              shared->air.get(), path.c_str(), shared->clock.rate);
}

void air_server::run(double seconds)
{
    const std::lock_guard lock(virtual_radio::shared(d_air)->mutex);
    coopdsm_air_server_run(d_server.get(), seconds);
}

bool air_server::has(int node) const
{
    const std::lock_guard lock(virtual_radio::shared(d_air)->mutex);
    return coopdsm_air_server_has(d_server.get(), node) != 0;
}

virtual_radio::virtual_radio(assembly& outer, std::shared_ptr<shared_air> air, int node)
    : gr::sync_block(outer.name(), outer.input_signature(), outer.output_signature()),
      d_air(std::move(air)), d_node(node), d_frequency(d_air->frequency),
      d_ignored(outer.count("commands_ignored"))
{
    message_port_register_in(keys().command);
    set_msg_handler(keys().command, [this](const pmt::pmt_t& command) { obey(command); });
    message_port_register_out(keys().async_msgs);
}

std::shared_ptr<shared_air> virtual_radio::shared(const virtual_air::sptr& air)
{
    auto result = std::dynamic_pointer_cast<shared_air>(air);
    require(result != nullptr, "air: none is given");
    return result;
}

counting_block::sptr virtual_radio::wrap(const assembly::sptr& outer, const gr::block_sptr& radio)
{
    outer->take(0, radio, 0, outer->input_signature()->max_streams());
    outer->give(radio, 0, 0, outer->output_signature()->max_streams());
    outer->subscribe(radio, "command");
    outer->publish(radio, "async_msgs", "async_msgs");
    return outer;
}

bool virtual_radio::check_topology(int, int)
{
    const std::lock_guard lock(d_air->mutex);
    // What was in the flowgraph's buffers is gone, so the air begins again with it.
    if (d_air->is_used && d_air->running == 0) {
        coopdsm_air_restart(d_air->air.get());
        d_air->trips = {};
        d_air->is_used = false;
        d_air->run++;
    }
    if (d_run != d_air->run)
        detail::check(open());
    d_run = d_air->run;
    return true;
}

bool virtual_radio::start()
{
    const std::lock_guard lock(d_air->mutex);
    d_air->running++;
    d_air->is_used = true;
    return true;
}

// Only a radio that has finished tells the others that nothing more will come.
bool virtual_radio::stop()
{
    const std::lock_guard lock(d_air->mutex);
    d_air->running--;
    if (detail()->done())
        close();
    d_air->changed.notify_all();
    return true;
}

bool virtual_radio::wait(std::unique_lock<std::mutex>& lock)
{
    return d_air->changed.wait_for(lock, std::chrono::milliseconds(20)) ==
           std::cv_status::no_timeout;
}

void virtual_radio::publish(const pmt::pmt_t& fields)
{
    message_port_pub(keys().async_msgs, pmt::cons(keys().async_msg, fields));
}

void virtual_radio::obey(const pmt::pmt_t& command)
{
    const pmt::pmt_t key = pmt::intern("freq");
    const bool is_one_pair = pmt::is_pair(command) && pmt::eq(pmt::car(command), key);
    const pmt::pmt_t value = is_one_pair ? pmt::cdr(command) : value_in(command, key);
    if ((pmt::is_real(value) || pmt::is_integer(value)) && std::isfinite(pmt::to_double(value))) {
        const std::lock_guard lock(d_air->mutex);
        d_frequency = pmt::to_double(value);
        tune((d_frequency - d_air->frequency) / d_air->clock.rate);
    } else if (worth_a_line(++*d_ignored)) {
        d_logger->warn("ignored a command, since a virtual radio knows only 'freq'");
    }
}

} // namespace gr::coopdsm
