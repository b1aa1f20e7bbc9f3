"""Invented transitions of the papers' liquids, whose densities were measured from 293.15 K."""

MELTS_AT_310, GLASS_FORMER, COMPILED = "[C8mim][NTf2]", "[C7mim][NTf2]", "[C3py][Br]"
ONLY_METASTABLE = "[C2mim][Br]"

TRANSITIONS = f"""source,liquid,Tm / °C,u(Tm) / K,Tg / K,Td / K,crystal form,method,purity
one,{MELTS_AT_310},36.85,0.5,,380,,DSC,<img src=x> 99 %
two,{MELTS_AT_310},36.35,,,,,DSC,
three,{MELTS_AT_310},37.35,,,,,capillary,
impure,{MELTS_AT_310},-10,,,,,DSC,
one,{MELTS_AT_310},15,,,,metastable crystal,DSC,
one,{GLASS_FORMER},,,270,,,DSC,
two,{ONLY_METASTABLE},50,,,,Crystal 2,DSC,
"""
COMPILATION = f"""liquid,property,T / K,value,unit
{COMPILED},melting point,,341,K
{COMPILED},density,350,1051,kg/m3
{MELTS_AT_310},density,300,1500,kg/m3
"""
