"""Points openrouteservice's own client at a running service, whose router has the roads of Liechtenstein."""

# Version 2.4.0 of the client uses this module without importing it.
import importlib.metadata  # noqa: F401
import os
import sys

from openrouteservice import Client, convert, exceptions
from openrouteservice.optimization import Job, Shipment, ShipmentStep, Vehicle

os.environ["no_proxy"] = "127.0.0.1"
url, token = sys.argv[1:]
client = Client(key=token, base_url=url)
vaduz, schaan, triesen, balzers = [9.5215, 47.1410], [9.5097, 47.1650], [9.5280, 47.1070], [9.5030, 47.0660]


def status_of(call):
    try:
        call()
    except exceptions.ApiError as error:
        return error.status
    return 200


vans = [Vehicle(1, start=vaduz, end=vaduz, capacity=[3], time_window=[0, 36000])]
jobs = [Job(1, location=schaan, amount=[1], service=300), Job(2, location=balzers, amount=[1])]
shipments = [Shipment(ShipmentStep(3, location=triesen), ShipmentStep(4, location=schaan), [1], [], 0)]
reply = client.optimization(jobs=jobs, vehicles=vans, shipments=shipments, geometry=True)
assert reply["code"] == 0 and not reply["unassigned"], reply
(route,) = reply["routes"]
line = convert.decode_polyline(route["geometry"])["coordinates"]
assert len(line) > 100 and 20_000 < route["distance"] < 40_000, route
for lon, lat in [vaduz, schaan, triesen, balzers]:
    assert min(abs(lon - x) + abs(lat - y) for x, y in line) < 0.003

indexed = [Vehicle(1, start_index=0, end_index=0)]
reply = client.optimization(jobs=[Job(1, location_index=1)], vehicles=indexed, matrix=[[0, 40], [60, 0]])
assert reply["summary"]["cost"] == 100, reply

at_sea = [Job(1, location=[-30.0, 40.0], amount=[1])]
assert status_of(lambda: client.optimization(jobs=at_sea, vehicles=vans)) == 500
assert status_of(lambda: client.optimization(jobs=jobs + jobs, vehicles=vans)) == 400
assert status_of(lambda: Client(key="wrong", base_url=url).optimization(jobs=jobs, vehicles=vans)) == 401
print("the client is served")
