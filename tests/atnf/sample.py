"""A made-up catalogue in the ATNF's format. Only the names and orbit of B1913+16 are real."""

import io
import tarfile

END = "@-----------------------------------------------------------------\n"
BINARY = """PSRJ     J0311+4127                    abc+21
RAJ      03:11:20.5               2    abc+21
DECJ     +41:27:10                3    abc+21
F0       27.400000                4    abc+21
# Errors are >0.1< and >0.2<. Taking smallest uncertainty
S1400    0.45                     5    abc+21
W50      2.1                           abc+21
W50      1.8                      2    def+23
PMRA     3.0                      1    abc+21
PMDEC    -4.0                     1    abc+21
PB       3.300000                 2    abc+21
A1       12.8786961               9    abc+21
ECC      0.140000                 3    abc+21
OM       118.4                    1    abc+21
T0       60211.37                 1    abc+21
OMDOT    0.05366                  3    abc+21
GAMMA    0.001823                 8    abc+21
DIST_DM  2.500                         ymw17
BINCOMP  NS[abc+21]
ASSOC    GC:M99[abc+21]
"""
_OTHERS = [
    "PSRJ J0311+4135 abc+21\nP0 0.004 abc+21\nFB0 4.0E-5 abc+21\nA1 0.05 abc+21\nBINCOMP UL\n",
    "PSRB B0100+20 abc+21\nPSRJ J0103+2016\nP0 0.9 abc+21\n",
    "PSRJ J0500-1000_P abc+21\nP0 0.003 abc+21\nBINARY ELL1 abc+21\n",
    "PSRJ J1913+16 abc+21\nP0 0.005 abc+21\nPB 20.0 abc+21\nA1 9.0 abc+21\n",
    "PSRB B1913+16 abc+21\nPSRJ J1915+1606\nP0 0.05903 abc+21\nPB 0.322997448918 abc+21\n"
    "A1 2.3418 abc+21\nECC 0.6171 abc+21\nOMDOT 4.0 1 abc+21\nS1400 0.7 abc+21\n",
]


def database(*records, version="9.1"):
    return (f"#CATALOGUE {version}\n" + "".join(each + END for each in records)).encode()


def tarball(content, name="psrcat_tar/psrcat.db"):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as tar:
        for member_name, data in (("psrcat_tar/README", b"Read me"), (name, content)):
            member = tarfile.TarInfo(member_name)
            member.size = len(data)
            tar.addfile(member, io.BytesIO(data))
    return packed.getvalue()


DATABASE = database(BINARY, *_OTHERS)
