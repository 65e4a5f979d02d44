# An ordinary cocotb Makefile: make [SIM=verilator] [BUG=1]
SIM ?= icarus
TOPLEVEL_LANG = verilog
VERILOG_SOURCES = led_controller.v
COCOTB_TOPLEVEL = led_controller
COCOTB_TEST_MODULES = test_led_controller
SIM_BUILD ?= sim_build/$(SIM)$(BUG)
VERILATOR_BIN_DIR ?= ../bin

ifeq ($(BUG),1)
COMPILE_ARGS += -DPLANT_BUG
endif

include $(shell cocotb-config --makefiles)/Makefile.sim
