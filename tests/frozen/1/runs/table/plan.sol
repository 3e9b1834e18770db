Route #1: 3 2 4
Route #3: 1
Cost 89.08243
