// SPDX-License-Identifier: GPL-3.0-or-later
// A two-antenna SoapySDR device without time stamps, `driver=coopdsm_file,path=FILE`. It sends into
// the file, or receives it and then silence, at the wall clock's pace. Like an RTL-SDR it has a
// lowest rate. With `broken=stream` it has no stream, and with `broken=restart` only one.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <chrono>
#include <complex>
#include <fstream>
#include <thread>

namespace
{

class file_radio : public SoapySDR::Device
{
public:
    explicit file_radio(SoapySDR::Kwargs arguments)
        : d_path(arguments["path"]), d_broken(arguments["broken"])
    {
    }

    size_t getNumChannels(int) const override { return antennas; }
    std::vector<std::string> listAntennas(int, size_t) const override { return {"Antenna A"}; }
    std::vector<std::string> listFrequencies(int, size_t) const override { return {"RF"}; }
    SoapySDR::RangeList getFrequencyRange(int, size_t, const std::string&) const override
    {
        return {{1e6, 6e9}};
    }
    SoapySDR::RangeList getSampleRateRange(int, size_t) const override { return {{320e3, 3.2e6}}; }
    void setSampleRate(int, size_t, double rate) override { d_rate = rate; }
    double getSampleRate(int, size_t) const override { return d_rate; }

    SoapySDR::Stream* setupStream(int direction, const std::string&, const std::vector<size_t>&,
                                  const SoapySDR::Kwargs&) override
    {
        if (d_broken == "stream" || (d_broken == "restart" && d_streams++ > 0))
            throw std::runtime_error("the cable has come loose");
        d_file = std::fstream(
            d_path, std::ios::binary | (direction == SOAPY_SDR_RX ? std::ios::in : std::ios::out));
        d_due = std::chrono::steady_clock::now();
        return reinterpret_cast<SoapySDR::Stream*>(this);
    }

    void closeStream(SoapySDR::Stream*) override { d_file.close(); }

    int readStream(SoapySDR::Stream*, void* const* buffers, size_t count, int&, long long&,
                   long) override
    {
        std::vector<sample> samples(antennas * count);
        d_file.read(reinterpret_cast<char*>(samples.data()),
                    std::streamsize(samples.size() * sizeof(sample)));
        for (size_t i = 0; i < samples.size(); i++)
            static_cast<sample*>(buffers[i % antennas])[i / antennas] = samples[i];
        return pass_time(count);
    }

    int writeStream(SoapySDR::Stream*, const void* const* buffers, size_t count, int&, long long,
                    long) override
    {
        std::vector<sample> samples(antennas * count);
        for (size_t i = 0; i < samples.size(); i++)
            samples[i] = static_cast<const sample*>(buffers[i % antennas])[i / antennas];
        d_file.write(reinterpret_cast<char*>(samples.data()),
                     std::streamsize(samples.size() * sizeof(sample)));
        return pass_time(count);
    }

private:
    using sample = std::complex<float>;
    static constexpr size_t antennas = 2;

    int pass_time(size_t count)
    {
        d_due += std::chrono::nanoseconds(int64_t(1e9 * double(count) / d_rate));
        std::this_thread::sleep_until(d_due);
        return int(count);
    }

    const std::string d_path;
    const std::string d_broken;
    int d_streams = 0;
    double d_rate = 1e6;
    std::fstream d_file;
    std::chrono::steady_clock::time_point d_due;
};

const SoapySDR::Registry registry(
    "coopdsm_file",
    [](const SoapySDR::Kwargs& arguments) {
        return arguments.count("path") ? SoapySDR::KwargsList{arguments} : SoapySDR::KwargsList{};
    },
    [](const SoapySDR::Kwargs& arguments) -> SoapySDR::Device* {
        return new file_radio(arguments);
    },
    SOAPY_SDR_ABI_VERSION);

} // namespace
