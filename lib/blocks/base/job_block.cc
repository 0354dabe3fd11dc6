// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/base/arguments.h"
#include "blocks/base/frame_block.h"

#include <gr-coopdsm/blocks/parts.h>

namespace gr::coopdsm
{

namespace
{

class job_block : public frame_block
{
public:
    job_block(const std::string& name, const ports& inputs, const ports& outputs,
              std::function<void(frame_block&)> job)
        : frame_block(name, inputs, outputs), d_job(std::move(job))
    {
    }

private:
    step process() override
    {
        d_job(*this);
        return step::made;
    }

    std::function<void(frame_block&)> d_job;
};

class idle_block : public job_block
{
public:
    using job_block::job_block;
    layers output_layers() const override { return {}; }
};

} // namespace

std::shared_ptr<frame_block> make_frame_block(const std::string& name, const ports& inputs,
                                              const ports& outputs,
                                              std::function<void(frame_block&)> job)
{
    return gnuradio::make_block_sptr<job_block>(name, inputs, outputs, std::move(job));
}

std::shared_ptr<frame_block> make_idle_block(const std::string& name, ports inputs, ports outputs)
{
    for (port& input : inputs)
        input.items = 1024;
    for (port& output : outputs)
        output.items = 0;
    return gnuradio::make_block_sptr<idle_block>(name, inputs, outputs, [](frame_block&) {});
}

void set_length_tag(const gr::block_sptr& part, const std::string& key)
{
    const auto job = std::dynamic_pointer_cast<job_block>(part);
    require(part != nullptr, "part: none is given");
    // The other parts give an item for each that they take, and pass all tags on as they are.
    if (job)
        job->set_length_tag(key);
}

} // namespace gr::coopdsm
