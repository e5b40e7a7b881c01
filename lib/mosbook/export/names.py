"""The names that a subcircuit or a module may have. Both languages take the same ones."""

import re

# The keywords nmos, pmos and cmos are left out: they are natural names, and OpenVAF accepts them.
_RESERVED = """
above abs absdelay absdelta abstol ac_stim access acos acosh aliasparam always analog analysis and
asin asinh assert assign atan atan2 atanh automatic begin branch buf bufif0 bufif1 case casex casez
ceil cell config connect connectmodule connectrules continuous cos cosh cross ddt ddt_nature ddx
deassign default defparam design disable discipline discrete domain driver_update edge else end
endcase endconfig endconnectrules enddiscipline endfunction endgenerate endmodule endnature
endparamset endprimitive endspecify endtable endtask event exclude exp final_step flicker_noise
floor flow for force forever fork from function generate genvar ground highz0 highz1 hypot idt
idt_nature idtmod if ifnone incdir include inf initial initial_step inout input instance integer
join laplace_nd laplace_np laplace_zd laplace_zp large last_crossing liblist library limexp ln
localparam log macromodule max medium merged min module nand nature negedge net_resolution
noise_table noise_table_log nor noshowcancelled not notif0 notif1 or output parameter paramset
posedge potential pow primitive pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent
rcmos real realtime reg release repeat resolveto rnmos rpmos rtran rtranif0 rtranif1 scalared
showcancelled signed sin sinh slew small specify specparam split sqrt string strong0 strong1 supply0
supply1 table tan tanh task time timer tran tranif0 tranif1 transition tri tri0 tri1 triand trior
trireg units unsigned use uwire vectored wait wand weak0 weak1 while white_noise wire wor wreal xnor
xor zi_nd zi_np zi_zd zi_zp

electrical voltage current magnetic thermal kinematic kinematic_v rotational rotational_omega logic
ddiscrete Current Charge Voltage Flux Magneto_Motive_Force Temperature Power Position Velocity
Acceleration Impulse Force Angle Angular_Velocity Angular_Acceleration Angular_Force I Q V Phi MMF
Temp Pwr Pos Vel Acc Imp F Theta Omega Alpha Tau
""".split()  # noqa: SIM905 (Verilog-A's keywords, then what its standard disciplines declare)
_RESERVED_IN_ANY_CASE = ("gnd", "temper", "w", "l", "m")  # by ngspice, and by the subcircuit


def checked(name: str) -> str:
    """The name, or a ValueError that says what is wrong with it."""
    if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name)):
        rule = "use only the letters A to Z, digits and underscores, and no digit first"
        raise ValueError(f"the name {name!r} is not an identifier: {rule}")
    if name in _RESERVED or name.lower() in _RESERVED_IN_ANY_CASE:
        raise ValueError(f"the name {name!r} is reserved in Verilog-A or ngspice: try my_{name}")
    return name
