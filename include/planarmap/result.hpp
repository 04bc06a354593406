// A value or the reason why there is none.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef PLANARMAP_RESULT_HPP
#define PLANARMAP_RESULT_HPP

#include <planarmap.h>

#include <cstdlib>
#include <exception>
#include <optional>
#include <string_view>
#include <utility>
#include <variant>

#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
#define PLANARMAP_EXCEPTIONS 1
#else
#define PLANARMAP_EXCEPTIONS 0
#endif

namespace planarmap {

/// A failure. It holds its message inline, so that reporting it needs no memory.
class Error : public std::exception {
public:
    /// An error of the caller's own making. A long message is cut.
    Error(pm_status status, std::string_view message, pm_reason reason = PM_REASON_NONE) noexcept
        : status_(status), reason_(reason) {
        message.copy(message_, sizeof message_ - 1);
    }

    /// The failure of the C function that has just returned `status` on this thread.
    static Error last(pm_status status) noexcept {
        return {status, pm_last_error_message(), pm_last_error_reason()};
    }

    /// The kind of failure, never `PM_OK`.
    pm_status status() const noexcept { return status_; }
    /// Why there is no map, if the status is `PM_NO_MAP`.
    pm_reason reason() const noexcept { return reason_; }
    /// A sentence that names the cause.
    const char *what() const noexcept override { return message_; }

private:
    pm_status status_;
    pm_reason reason_;
    char message_[256] = {};
};

namespace detail {

[[noreturn]] inline void raise([[maybe_unused]] const Error &error) {
#if PLANARMAP_EXCEPTIONS
    throw error;
#else
    std::abort();
#endif
}

}  // namespace detail

/// A `T` or an `Error`. Taking the value of a failure throws its `Error`, or aborts under
/// -fno-exceptions: test it first.
template <class T>
class [[nodiscard]] Result {
public:
    Result(T value) : state_(std::in_place_index<0>, std::move(value)) {}
    Result(const Error &error) noexcept : state_(std::in_place_index<1>, error) {}

    /// Whether there is a value. For a `Result<bool>` that is not the answer: use `*`.
    bool ok() const noexcept { return state_.index() == 0; }
    explicit operator bool() const noexcept { return ok(); }
    /// `PM_OK`, or the status of the error.
    pm_status status() const noexcept { return ok() ? PM_OK : error().status(); }
    /// The failure. Only when there is one.
    const Error &error() const noexcept {
        if (const Error *error = std::get_if<1>(&state_)) return *error;
        std::abort();
    }

    /// The value. A temporary gives it away, so `for (auto c : f().value())` is safe.
    T &value() & { return checked(*this); }
    const T &value() const & { return checked(*this); }
    T value() && { return std::move(checked(*this)); }
    T &operator*() & { return value(); }
    const T &operator*() const & { return value(); }
    T operator*() && { return std::move(value()); }
    T *operator->() { return &value(); }
    const T *operator->() const { return &value(); }

private:
    template <class Self>
    static auto &checked(Self &self) {
        if (auto *value = std::get_if<0>(&self.state_)) return *value;
        detail::raise(self.error());
    }

    std::variant<T, Error> state_;
};

/// Success, or an `Error`.
template <>
class [[nodiscard]] Result<void> {
public:
    Result() noexcept = default;
    Result(const Error &error) noexcept : error_(error) {}

    /// Whether the call succeeded.
    bool ok() const noexcept { return !error_; }
    explicit operator bool() const noexcept { return ok(); }
    /// `PM_OK`, or the status of the error.
    pm_status status() const noexcept { return ok() ? PM_OK : error_->status(); }
    /// The failure. Only when there is one.
    const Error &error() const noexcept {
        if (ok()) std::abort();
        return *error_;
    }
    /// Throws the failure if there is one, or aborts under -fno-exceptions.
    void value() const {
        if (error_) detail::raise(*error_);
    }

private:
    std::optional<Error> error_;
};

}  // namespace planarmap

#endif
