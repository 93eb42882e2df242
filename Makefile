# `make help` lists the targets. docs/reference/install.md explains the variables.

PREFIX ?= /usr
DESTDIR ?=
# What `build`, `deb` and `install` use: release or dev, and a Rust target triple.
PROFILE ?= release
TARGET ?=
export CARGO_TARGET_DIR ?= $(CURDIR)/target
# The end-to-end tests mostly wait for emulated buses, so they need no core each.
export RUST_TEST_THREADS ?= 6

# Every debug build takes the same packages and features, so that nothing is built twice.
EVERYTHING := --workspace --all-features
DEBUG_DIR := $(CARGO_TARGET_DIR)/debug
BUILD_DIR := $(CARGO_TARGET_DIR)$(if $(TARGET),/cross/$(TARGET))/$(PROFILE:dev=debug)
# It writes the man pages and completions, so it must run on this machine.
NATIVE_LCDCTL := $(if $(TARGET),$(DEBUG_DIR),$(BUILD_DIR))/lcdctl
LINTERS := $(CARGO_TARGET_DIR)/linters/bin
DIST := $(CARGO_TARGET_DIR)/dist
# Static, so they need no C library of the Pi's. The 32-bit one is for ARMv6, which every Pi runs.
DIST_TARGETS := x86_64-unknown-linux-musl aarch64-unknown-linux-musl arm-unknown-linux-musleabihf

files = $(shell find . \( -name target -o -name .git \) -prune -o -type f \( $(1) \) -print)
PYTHON = $(call files,-name '*.py')
INSTALLER := DESTDIR='$(DESTDIR)' PREFIX='$(PREFIX)' packaging/install.sh

.PHONY: help demo test gallery docs bench lint debug build deb dist install uninstall
.PHONY: broker-test mpd-test home-test cross-test vm-test pi-test
.NOTPARALLEL:

help: ## List these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 12

demo: ## Show the dashboard on emulated displays; needs no hardware
	@scripts/setup.sh demo
	@$(MAKE) -s debug
	scripts/demo.sh

test: ## Run every test
	@scripts/setup.sh test
	@$(MAKE) -s debug
	cargo test $(EVERYTHING)
	@# Only root can act as other users.
	[ "$$(id -u)" != 0 ] || cargo test $(EVERYTHING) --test e2e -- --ignored access:: another_user

broker-test: ## Test the bus policy on dbus-broker, as root on a machine that has it
	@$(MAKE) -s debug
	@# dbus-broker leaves the start of a service to systemd.
	PATH="$(CURDIR)/daemon/tests/broker:$$PATH" \
		cargo test $(EVERYTHING) --test e2e -- --ignored access:: --skip a_first_call

mpd-test: ## Test the now-playing example against Debian's mpd, a large download
	@scripts/setup.sh demo
	@$(MAKE) -s debug
	cargo test $(EVERYTHING) --test e2e now_playing -- --ignored

home-test: ## Test MQTT against the real Home Assistant, a large download
	@scripts/setup.sh demo
	@$(MAKE) -s debug
	cargo test $(EVERYTHING) --test e2e home_assistant_finds -- --ignored

gallery: ## Make the pictures in the manual
	@scripts/setup.sh demo
	@$(MAKE) -s debug
	scripts/playground.sh scripts/gallery.sh docs/gallery

docs: ## Write the catalogue's rows into docs/modules.md
	LCDD_WRITE_DOCS=1 cargo test $(EVERYTHING) --lib the_manual_lists

bench: ## Measure speed and memory; takes SECTIONS
	@scripts/setup.sh bench
	@$(MAKE) -s build PROFILE=release TARGET=
	LCDD_TEST_PROGRAMS=$(CARGO_TARGET_DIR)/release cargo bench -p lcdd --profile figures -- $(SECTIONS)

lint: ## Check the Rust, the Python and the shell scripts
	@scripts/setup.sh lint
	cargo fmt --all --check
	cargo clippy $(EVERYTHING) --all-targets --locked -- -D warnings
	RUSTDOCFLAGS='-D warnings' cargo doc $(EVERYTHING) --no-deps
	$(LINTERS)/ruff check $(PYTHON)
	$(LINTERS)/ruff format --check $(PYTHON)
	$(LINTERS)/mypy --strict $(call files,-name '*.py' ! -path '*/tests/*')
	shellcheck -x .ci/run $(call files,-name '*.sh' -o -name 'p*inst' -o -name 'p*rm')

debug:
	cargo build $(EVERYTHING) --bins --examples

build: ## Build lcdd, lcdctl and lcdd-lcdproc
	@scripts/setup.sh $(if $(TARGET),cross,build)
	$(if $(TARGET),@$(MAKE) -s debug)
	$(if $(TARGET),packaging/cross-cargo.sh $(TARGET),cargo) build --workspace --profile $(PROFILE)

deb: build ## Make a Debian package in target/
	packaging/deb.sh '$(BUILD_DIR)' '$(NATIVE_LCDCTL)' '$(CARGO_TARGET_DIR)' $(TARGET)

dist: ## Make the packages for amd64, arm64 and armhf in target/dist/
	@scripts/setup.sh cross
	rm -rf '$(DIST)'
	set -e; for target in $(DIST_TARGETS); do \
	    packaging/cross-cargo.sh $$target build --workspace --release --locked; \
	done; for target in $(DIST_TARGETS); do \
	    packaging/deb.sh '$(CARGO_TARGET_DIR)'/cross/$$target/release \
	        '$(CARGO_TARGET_DIR)'/cross/$$(uname -m)-unknown-linux-musl/release/lcdctl '$(DIST)' $$target; \
	done
	cd '$(DIST)' && sha256sum *.deb >SHA256SUMS

# It calls cargo only if it has to, since sudo's PATH seldom has it.
install: ## Install without a package; takes PREFIX and DESTDIR
	@packaging/is-built.sh '$(BUILD_DIR)' || $(MAKE) -s build
	$(INSTALLER) install '$(BUILD_DIR)' '$(NATIVE_LCDCTL)'

uninstall: ## Undo `make install`, but keep the config
	$(INSTALLER) uninstall

cross-test: ## Run the tests as 32-bit programs with the packages' C library; needs a PC
	@scripts/setup.sh test
	packaging/cross-cargo.sh i686-unknown-linux-musl build $(EVERYTHING) --bins --examples
	packaging/cross-cargo.sh i686-unknown-linux-musl test $(EVERYTHING) --tests --no-fail-fast

vm-test: dist ## Install the amd64 package in a virtual machine, and test it with systemd
	@scripts/setup.sh vm-test
	packaging/vm-test/run.sh '$(DIST)'/lcdd_*_amd64.deb

pi-test: dist ## Run the ARM packages' programs on QEMU's Pi 3 and Pi Zero
	@scripts/setup.sh pi-test
	packaging/pi-test/run.sh '$(DIST)'/lcdd_*_arm64.deb '$(DIST)'/lcdd_*_armhf.deb
