# make [SIM=verilator] [BUG=1]
SIM ?= icarus
VERILATOR ?= ../bin/verilator
MODELS ?= ../../hdl/verilog
SOURCES = bench.v $(MODELS)/m66312_timed.v
DEFINES = $(if $(filter 1,$(BUG)),-DPLANT_BUG)

.PHONY: run icarus verilator
run: $(SIM)

icarus:
	mkdir -p sim_build
	iverilog $(DEFINES) -o sim_build/bench.vvp $(SOURCES)
	vvp sim_build/bench.vvp

verilator:
	$(VERILATOR) --binary --timing -j 0 $(DEFINES) --top bench -Mdir sim_build -o bench $(SOURCES)
	sim_build/bench
