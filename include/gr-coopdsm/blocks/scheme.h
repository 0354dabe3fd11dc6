/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_BLOCKS_SCHEME_H
#define COOPDSM_BLOCKS_SCHEME_H

#include <gr-coopdsm/scheme.h>

#include <map>
#include <memory>
#include <new>
#include <stdexcept>
#include <string>

/// @file
/// The scheme that the blocks of a flowgraph share. It is header-only and free of GNU Radio, so
/// that the NumPy bindings can use it too. What is in the namespace `detail` is private.

/// The GNU Radio blocks.
namespace gr::coopdsm
{

/// Names and values as on the command line, without the dashes in front.
using settings = std::map<std::string, std::string>;

namespace detail
{

/// Turns a failure of the C library into std::invalid_argument or std::bad_alloc.
inline void check(coopdsm_status status)
{
    if (status == COOPDSM_ERROR_MEMORY)
        throw std::bad_alloc();
    if (status != COOPDSM_OK)
        throw std::invalid_argument(coopdsm_last_error());
}

template <typename Object>
using handle = std::unique_ptr<Object, void (*)(Object*)>;

/// Calls a C function of the form create(arguments..., &object), and owns the result.
template <typename Object, typename Create, typename... Arguments>
handle<Object> create(Create function, void (*destroy)(Object*), Arguments... arguments)
{
    Object* object = nullptr;
    check(function(arguments..., &object));
    return handle<Object>(object, destroy);
}

inline handle<coopdsm_settings> to_c(const settings& values)
{
    auto result = create(coopdsm_settings_create, coopdsm_settings_destroy);
    for (const auto& [name, value] : values)
        check(coopdsm_settings_set(result.get(), name.c_str(), value.c_str()));
    return result;
}

inline settings from_c(const coopdsm_settings* values)
{
    settings result;
    for (size_t i = 0; const coopdsm_setting_info* info = coopdsm_setting_at(i); i++)
        if (const char* value = coopdsm_settings_get(values, info->name))
            result[info->name] = value;
    return result;
}

} // namespace detail

/// Owns a coopdsm_scheme, for the blocks of a flowgraph to share.
class __attribute__((visibility("default"))) scheme
{
public:
    /// A shared pointer to the scheme.
    using sptr = std::shared_ptr<scheme>;

    /// Makes a scheme. It throws std::invalid_argument, with the name of the setting at fault.
    /// @param values Its name and settings, such as `{{"scheme", "gdmtc"}, {"nt", "2"}}`.
    /// @return The scheme.
    static sptr make(const settings& values) { return sptr(new scheme(values)); }

    /// @return The handle, for the functions of the C API.
    const coopdsm_scheme* get() const { return d_handle.get(); }

    /// @return Every setting that has an effect, defaults filled in.
    settings resolved() const { return detail::from_c(coopdsm_scheme_settings(get())); }

    /// @return The settings that it was made from. In a scheme made from a changed copy, the
    ///     defaults follow the change.
    const settings& given() const { return d_given; }

private:
    explicit scheme(const settings& values)
        : d_handle(detail::create(coopdsm_scheme_create, coopdsm_scheme_destroy,
                                  detail::to_c(values).get())),
          d_given(values)
    {
    }

    detail::handle<coopdsm_scheme> d_handle;
    settings d_given;
};

} // namespace gr::coopdsm

#endif
