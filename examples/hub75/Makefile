# An ordinary cocotb Makefile: make [SIM=verilator] [BUG=1]
SIM ?= icarus
TOPLEVEL_LANG = verilog
VERILOG_SOURCES = sim_build/hub75$(BUG).v
COCOTB_TOPLEVEL = hub75
COCOTB_TEST_MODULES = test_hub75
SIM_BUILD ?= sim_build/$(SIM)$(BUG)
VERILATOR_BIN_DIR ?= ../bin

ifeq ($(SIM),verilator)
COMPILE_ARGS += -Wno-WIDTH -Wno-CASEINCOMPLETE # Amaranth's Verilog leans on the language's defaults
endif

include $(shell cocotb-config --makefiles)/Makefile.sim

$(VERILOG_SOURCES): hub75.py
	mkdir -p sim_build
	$(shell cocotb-config --python-bin) hub75.py $@ $(if $(filter 1,$(BUG)),--plant-bug)
