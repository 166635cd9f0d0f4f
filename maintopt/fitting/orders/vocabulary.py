"""The English of work orders: words for what was done and what was wrong. The rest may be parts."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _meanings(**forms: str) -> dict[str, str]:
    return {form: word for word, own in forms.items() for form in own.split("|")}


#: The part was made new.
RENEWING = _words("""
    replace replaced replacing replacement repl rpl rplc change changed changing changeout renew renewed
    renewal swap swapped exchange exchanged new install installed fit fitted overhaul overhauled rebuild
    rebuilt rewind rewound recondition reconditioned refurbish refurbished
""")
#: The part had come to the end of its life.
FAILED = _words("""
    fail fails failed failing failure broken broke break blown blew burst busted seized snapped sheared worn
    burnt burned unserviceable dead collapsed ruptured torn missing lost shot split stripped destroyed
""")
#: Something was wrong, and the part may well have gone on.
SYMPTOMS = _words("""
    leak leaks leaking leaky leakage fault faults faulty problem problems issue issues noise noisy loose crack
    cracks cracked damage damaged bent blocked blockage clogged plugged jam jammed stuck sticking trip trips
    tripped tripping alarm alarms error overheat overheating overheated hot slow low flat weak smoke smoking
    vibrating knocking slipping rubbing rubbed holed hole wont cant not breakdown stopped stalling stalled
    malfunction defective defect bad corroded corrosion rusted dirty excessive abnormal intermittent erratic
    warning weeping dripping drift drifting squealing rough inoperative idle wear fouled dropped fell accident
""")
#: Work on something that was wrong, short of making it new.
REPAIRING = _words("""
    repair repairs repaired repairing rep fix fixed weld welded welding reweld patch patched tighten tightened
    retighten reseal resealed reset restart rectify investigate troubleshoot diagnose jumpstart refit reattach
    resecure secure unblock clear free regas recharge reconnect straighten bleed
""")
#: Work that comes round whether or not anything is wrong.
ROUTINE = _words("""
    inspect inspected inspection inspections insp check checks checked checking service serviced servicing
    lubricate lubricated lubrication regrease greased greasing clean cleaned cleaning wash test tests tested
    testing calibrate calibrated calibration sample samples sampling analysis survey round rounds routine
    scheduled planned preventive preventative pm ppm daily weekly fortnightly monthly quarterly annual
    annually yearly statutory thermography monitor monitoring adjust adjusted adjustment align alignment topup
    refill fill flush drain measure audit examine examination
""")
#: With one of these, a text only says what might have to be done.
CONDITIONAL = _words("if necessary required needed")
SIDES = _words("left right front rear upper lower inner outer inboard outboard de nde")
#: They qualify a part, as in 'oil cooler'. By themselves they name a system.
FLUIDS = _words("oil grease lube air water fuel coolant hydraulic steam gas refrigerant electrical")
#: They add nothing to the name before them.
GENERAL = _words("assembly assy ass unit system kit set component part item area side end circuit")
FILLERS = _words("""
    a an the and or on in at to of for from with by off out up down over under near behind between inside into
    is are was were be been has have had it its this that as no re per all both one two three four some more
    other again also after before during when while if but too very due needs need needed required require
    requires please pls see text note notes ref job work order wo carry carried complete completed done do
    perform make remove removed supply found reported report operator shift night day today week month year
    hour hours hr hrs machine equipment plant hand top bottom back middle centre center old big small large
    high only still will would can cannot does doesnt isnt get got go run running start starting stop working
    open close closed operate use used using x urgent asap minor major general various misc maintenance
    corrective emergency unplanned unscheduled related specific attend call callout modify mod vibration
    necessary temperature temp pressure level time next last first second since about around through than
    then there warranty
""")
#: Words that stand for themselves, though they may look like an abbreviation, a misspelling or a verb.
PARTS = _words("""
    accumulator actuator adapter agitator airconditioner alternator arm auger axle bar battery beacon bearing
    bed belt blade block blower board body boiler bolt boom box bracket brake breaker brush bucket burner bush
    bushing cab cable cam cap card casing chain chute clamp clutch coil compressor condenser contactor control
    controller conveyor cooler cooling coupling cover crane cylinder damper diaphragm disc door drive drum
    duct
    element engine evaporator exhaust fan feed feeder filter fitting flange frame fuse gasket gate gauge gear
    gearbox generator gland glass guard handle handrail harness head heater hoist hood hook hopper horn hose
    housing hub idler impeller injector joint key ladder lamp lever lid light lighting line liner lining link
    lip lock manifold meter mirror motor mount mounting nozzle nut oring packing pad panel pin pinion pipe
    piping piston plate plug port probe pto pulley pump rack radiator radio rail ram regulator relay ring rod
    roll roller rope rotor screen screw seal seat sensor shaft shoe shroud sleeve slew solenoid speed spindle
    spring sprocket starter stator steering step stick strainer strut swing switch tank thermostat tip tire
    tooth track transformer transmission transmitter trap tube tubing turbo tyre valve vent wheel winch
    winding window windscreen wiper wire wiring
""")
#: Short forms that the letters alone do not give away.
SHORT_FORMS = _meanings(
    left="lh|lhs|lft",
    right="rh|rhs",
    airconditioner="ac|aircon",
    hydraulic="hyd|hydr|hyds|hydraulics",
    gearbox="gbox|gbx",
    tooth="teeth",
    transmitter="xmtr",
    transformer="xfmr",
    bearing="brg",
    cylinder="cyl",
    engine="eng",
    motor="mtr",
    valve="vlv",
    pump="pmp",
    electrical="elec",
    changeout="co",
    mechanical="mech",
)
#: Two words, or the letters on each side of a stroke, that are read as one.
PAIRS = _meanings(
    left="l h|l hand|l hs",
    right="r h|r hand|r hs",
    changeout="c o|c out|change out|r r",
    airconditioner="a c|air con|air cond|air conditioner|air conditioning",
    unserviceable="u s",
    oring="o ring|o rings",
    gearbox="g box",
    topup="top up",
    jumpstart="jump start",
    radio="two way|2 way",
    de="drive end",
)
NO_PART = RENEWING | FAILED | SYMPTOMS | REPAIRING | ROUTINE | SIDES | FILLERS
