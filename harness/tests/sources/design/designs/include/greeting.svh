`define GREETING "Poll"
