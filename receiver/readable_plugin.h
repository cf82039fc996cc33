#pragma once

#include "DistrhoPlugin.hpp"

namespace dp {

// Lets the editor read the output parameters itself, in a host that does not pass them on.
class ReadablePlugin : public DISTRHO::Plugin {
public:
    using Plugin::getParameterValue;
    using Plugin::Plugin;
};

}  // namespace dp
