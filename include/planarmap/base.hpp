// What all parts of the C++ wrapper share: handles, options, and the way into a C function.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef PLANARMAP_BASE_HPP
#define PLANARMAP_BASE_HPP

#include "result.hpp"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

namespace planarmap {

/// The version of the library that is linked, as in "1.2.3".
inline const char *version_string() noexcept { return pm_version_string(); }

/// That version as a number, to compare with `PM_VERSION_NUMBER`.
inline std::uint32_t version_number() noexcept { return pm_version_number(); }

/// A few words for any status.
inline const char *status_message(pm_status status) noexcept { return pm_status_message(status); }

/// The number of coefficients of a form in three variables.
inline std::size_t monomial_count(std::size_t degree) noexcept { return pm_monomial_count(degree); }

/// How far a computation has come: `done` of `total` steps of a stage; `total` is 0 if unknown.
struct Progress {
    pm_stage stage;
    std::size_t done;
    std::size_t total;
};

/// The options of a call.
struct Options {
    /// The seed of all random choices. The same input and seed give the same output.
    std::uint64_t seed = 0;
    /// The most bytes that the call may hold at once, or 0 for no limit.
    std::size_t memory_limit = 0;
    /// Runs on the calling thread, and returns true to go on or false to cancel. An exception
    /// from it cancels the call, and then reaches the caller.
    std::function<bool(const Progress &)> progress;
};

/// Owns an object of the C API. It can be moved; what is left then acts as NULL does in C.
template <class C, void (*Free)(C *)>
class Handle {
public:
    /// The type in the C API.
    using Raw = C;

    /// Takes over an object that the C API gave.
    explicit Handle(C *raw) noexcept : raw_(raw) {}
    /// The object, for calls of the C API.
    C *get() noexcept { return raw_.get(); }
    const C *get() const noexcept { return raw_.get(); }
    /// Gives up the object, which the caller then frees.
    C *release() noexcept { return raw_.release(); }

private:
    struct Deleter {
        void operator()(C *raw) const noexcept { Free(raw); }
    };
    std::unique_ptr<C, Deleter> raw_;
};

namespace detail {

/// Turns the arguments of one call into those of C.
class Arguments {
public:
    template <class T>
    std::enable_if_t<std::is_scalar_v<T>, T> pass(T value) noexcept {
        return value;
    }

    template <class C, void (*Free)(C *)>
    const C *pass(const Handle<C, Free> &handle) noexcept {
        return handle.get();
    }

    const pm_options *pass(const Options &options) noexcept {
        pm_options_init(&raw_, sizeof raw_);
        raw_.seed = options.seed;
        raw_.memory_limit = options.memory_limit;
        if (options.progress) {
            options_ = &options;
            raw_.progress = report;
            raw_.user_data = this;
        }
        return &raw_;
    }

    /// Throws what the progress callable threw, now that no frame of the library is in the way.
    void rethrow() const {
#if PLANARMAP_EXCEPTIONS
        if (thrown_) std::rethrow_exception(thrown_);
#endif
    }

private:
    static std::int32_t report(void *data, pm_stage stage, std::size_t done, std::size_t total) {
        Arguments &self = *static_cast<Arguments *>(data);
        auto cancels = [&] { return !self.options_->progress(Progress{stage, done, total}); };
#if PLANARMAP_EXCEPTIONS
        try {
            return cancels();
        } catch (...) {
            self.thrown_ = std::current_exception();
            return 1;
        }
#else
        return cancels();
#endif
    }

    pm_options raw_{};
    const Options *options_ = nullptr;
    std::exception_ptr thrown_;
};

/// Calls a C function that returns a status. Handles and `Options` become their pointers.
template <class Function, class... Inputs>
Result<void> call(Function function, const Inputs &...inputs) {
    Arguments arguments;
    const pm_status status = function(arguments.pass(inputs)...);
    arguments.rethrow();
    if (status != PM_OK) return Error::last(status);
    return {};
}

/// As `call`, where the last parameter receives a `T`.
template <class T, class Function, class... Inputs>
Result<T> give(Function function, const Inputs &...inputs) {
    T value{};
    if (auto done = call(function, inputs..., &value); !done) return done.error();
    return value;
}

/// As `call`, where the last parameter receives the object of the handle class `T`.
template <class T, class Function, class... Inputs>
Result<T> create(Function function, const Inputs &...inputs) {
    auto raw = give<typename T::Raw *>(function, inputs...);
    if (!raw) return raw.error();
    return T(*raw);
}

/// As `call`, where the last parameter receives a `pm_string`.
template <class Function, class... Inputs>
Result<std::string> text(Function function, const Inputs &...inputs) {
    auto string = create<Handle<pm_string, pm_string_free>>(function, inputs...);
    if (!string) return string.error();
    return std::string(pm_string_data(string->get()), pm_string_length(string->get()));
}

/// An array for C. An empty container may hold NULL, which C would take for a missing argument.
template <class Container>
auto data(Container &container) noexcept {
    static typename Container::value_type none{};
    return container.empty() ? &none : container.data();
}

/// As `call`, where the last two parameters are an output array of `count` values and its length.
template <class T, class Function, class... Inputs>
Result<std::vector<T>> array(std::size_t count, Function function, const Inputs &...inputs) {
    std::vector<T> values(count);
    if (auto done = call(function, inputs..., detail::data(values), count); !done) {
        return done.error();
    }
    return values;
}

}  // namespace detail
}  // namespace planarmap

#endif
