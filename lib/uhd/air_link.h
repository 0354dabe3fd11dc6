// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_UHD_AIR_LINK_H
#define COOPDSM_UHD_AIR_LINK_H

#include "air/wire.h"

#include <memory>
#include <mutex>
#include <string>

namespace coopdsm::emulator
{

/// One stay on the air's socket. A thread may send while another receives.
class connection
{
public:
    /// Throws uhd::io_error with the reason.
    connection(const std::string& path, const std::string& node, double patience);
    ~connection();
    connection(const connection&) = delete;
    connection& operator=(const connection&) = delete;

    /// Each returns whether a packet has passed within the time.
    bool send(const wire_header& packet, size_t size);
    bool receive(wire_packet& packet, double timeout);
    bool is_broken() const;

    wire_welcome welcome{};

private:
    bool await(short event, double timeout) const;
    std::string introduce(const std::string& path, const std::string& node, double patience);

    const int d_socket;
};

/// A node's way to the air, which it finds again if the air is restarted.
class air_link
{
public:
    air_link(std::string path, std::string node);

    /// Null while the air is away.
    std::shared_ptr<connection> current();
    /// What the air said last.
    wire_welcome welcome() const;
    /// Now, by this radio's oscillator.
    long double seconds() const;

private:
    const std::string d_path;
    const std::string d_node;
    std::mutex d_connecting;
    std::shared_ptr<connection> d_connection;
    long double d_next_attempt = 0;
    mutable std::mutex d_mutex;
    wire_welcome d_welcome;
};

void sleep_seconds(long double seconds);

} // namespace coopdsm::emulator

#endif
