// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_BASE_ARGUMENTS_H
#define COOPDSM_BLOCKS_BASE_ARGUMENTS_H

#include <gr-coopdsm/blocks/scheme.h>

namespace gr::coopdsm
{

inline void require(bool condition, const std::string& message)
{
    if (!condition)
        throw std::invalid_argument(message);
}

inline void require_range(const std::string& name, int64_t value, int64_t low, int64_t high)
{
    require(value >= low && value <= high, name + ": must be from " + std::to_string(low) + " to " +
                                               std::to_string(high) + ", not " +
                                               std::to_string(value));
}

inline const coopdsm_scheme* c_scheme(const scheme::sptr& given)
{
    require(given != nullptr, "scheme: none is given");
    return given->get();
}

inline bool amplifies(const scheme::sptr& given)
{
    const char* forward = coopdsm_settings_get(coopdsm_scheme_settings(c_scheme(given)), "forward");
    return forward && std::string(forward) == "amplify";
}

/// Calls create(scheme, arguments..., &object). The scheme lives as long as the result does.
template <typename Object, typename Create, typename... Arguments>
std::shared_ptr<Object> create_from(const scheme::sptr& given, Create create,
                                    void (*destroy)(Object*), Arguments... arguments)
{
    auto object = detail::create(create, destroy, c_scheme(given), arguments...);
    return {object.release(), [given, destroy](Object* owned) { destroy(owned); }};
}

} // namespace gr::coopdsm

#endif
