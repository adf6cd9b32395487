"""The words that head columns. To teach the reader another, add it to its row.

Each row is one meaning, in English, Portuguese, Spanish, German, French and Italian, with `|` between the
languages. Letter case, accents, spaces and signs do not matter. A column that has any of a row's words
answers to all of them, and a planner's own columns list further words in their `synonyms`.
"""

# ruff: noqa: E501 (a row is easier to read, and to add to, on one line)

ADDRESS = "address, address 1, address line 1, address 1 2, street address, full address | morada, endereço | dirección, domicilio | Adresse, Anschrift, Lieferadresse | adresse | indirizzo"
NODE = "node, node id, vertex | nó, vértice | nodo | Knoten | nœud, sommet"

SYNONYMS = (
    "from, origin, source, start, departure airport, orig, src | origem, de, partida | origen, desde | von, Abflughafen, Quelle | origine, provenance | da",
    "to, destination, target, end, dest, arrival airport, dst | destino, para, chegada | hasta, hacia | nach, Ziel, Zielflughafen | vers, cible | destinazione",
    "name, label, title, description, full name | nome, título, designação, descrição | nombre, descripción | Bezeichnung | nom, libellé | denominazione, nominativo",
    "customer, client, recipient, customer name | cliente, destinatário | destinatario | Kunde, Empfänger | destinataire",
    f"place, location, position, coordinates, coords, lat lon, lat lng, lat long | local, lugar, localização, posição, coordenadas | ubicación, posición | Standort, Koordinaten | lieu, emplacement, coordonnées | luogo, posizione, coordinate | {NODE} | {ADDRESS}",
    "quantity, qty, quant, units, demand, items, pieces, parcels, packages, boxes, lineitem quantity, item quantity, amount | quantidade, qtd, qtde, unidades, volumes | cantidad, cant, bultos | Menge, Anzahl, Stück | quantité, qté, colis | quantità, qtà, pezzi, colli",
    "price, fare, cost, amount, total | preço, tarifa, custo, valor | precio, coste, costo, importe | Preis, Kosten | prix, tarif, coût | prezzo, tariffa",
    "capacity, cap | capacidade | capacidad | Kapazität | capacité | capacità",
    "passengers, pax | passageiros | pasajeros | Passagiere, Fluggäste | passagers | passeggeri",
    "departure, departs, depart, dep, std | partida, saída | salida | Abflug, Abfahrt | départ | partenza",
    "arrival, arrives, arrive, arr, sta | chegada | llegada | Ankunft | arrivée | arrivo",
    "flight, flight number, flight no | voo, número do voo | vuelo, número de vuelo | Flug, Flugnummer | vol, numéro de vol | volo, numero volo",
    "aircraft, plane, tail, tail number, registration | aeronave, avião | avión, matrícula | Flugzeug, Kennzeichen | appareil | aereo, aeromobile",
    "airline, carrier | companhia | aerolínea, compañía | Fluggesellschaft | compagnie | compagnia",
    "airport | aeroporto | aeropuerto | Flughafen | aéroport",
    "city | cidade | ciudad | Stadt | ville | città",
    "time, hour | hora, horário | horario | Zeit, Uhrzeit | heure, horaire | ora, orario",
    "window, time window | janela | ventana, franja, franja horaria | Zeitfenster | créneau, plage horaire | finestra, fascia oraria",
    "earliest, window start | início | desde | ab, frühestens | début, au plus tôt | dalle, inizio",
    "until, latest | até, fim | hasta | bis, spätestens | fin, au plus tard | alle, entro",
    "opens | abre | apertura | öffnet | ouverture",
    "closes | fecha às | cierra, cierre | schließt | fermeture | chiusura",
    "date | data | fecha | Datum",
    "day | dia | día | Tag | jour | giorno",
    "days | dias | días | Tage | jours | giorni",
    "nights | noites | noches | Nächte | nuits | notti",
    "minutes | minutos | Minuten | minuti",
    "length, distance | comprimento, distância | distancia | Länge, Entfernung, Distanz | longueur | lunghezza, distanza",
    "speed | velocidade | velocidad | Geschwindigkeit | vitesse | velocità",
    "duration | duração | duración | Dauer | durée | durata",
    "weight | peso | Gewicht | poids",
    "volume | volumen",
    "priority | prioridade | prioridad | Priorität | priorité | priorità",
    "phone, telephone, tel, mobile | telefone, telemóvel | teléfono, móvil | Telefon | téléphone, portable | telefono, cellulare",
    "notes, note, comments, remarks | notas, observações | observaciones | Notiz, Notizen, Bemerkung | remarques | annotazioni",
    "van, vehicle | carrinha, veículo | furgoneta, vehículo | Fahrzeug, Lieferwagen | véhicule, camionnette | furgone, veicolo",
    "driver | motorista | conductor | Fahrer | chauffeur | autista",
    "currency | moeda | moneda | Währung | devise | valuta",
    "seats | assentos | asientos | Sitze | sièges | posti",
    "type | tipo | Typ",
    "park, parking | estacionar | aparcar, aparcamiento | parken, Parkplatz | stationnement | parcheggio",
    "free, available | livres | libres | frei | liberi",
)  # fmt: skip

# The parts of a place or of a moment, which a file may give in a column each.
PARTS = {
    "lat": "lat, latitude | latitud | Breitengrad | latitudine",
    "lon": "lon, lng, long, longitude | longitud | Längengrad | longitudine",
    "x": "x",
    "y": "y",
    "street": f"street, street name, road | rua | calle | Straße | rue, voie | via, strada | {ADDRESS}",
    "number": "house number, street number, house no, street no, house, number, no, nr, num | número, porta | Hausnummer, Hausnr, Nummer | numéro | civico, numero civico",
    "postcode": "postcode, postal code, zip, zip code | código postal, CEP, CP | PLZ, Postleitzahl | code postal | CAP, codice postale",
    "city": "city, town | cidade, localidade | ciudad, localidad, población | Ort, Stadt | ville, commune | città, comune, località",
    "date": "date, day | data, dia | fecha | Datum, Tag | jour | giorno",
    "time": "time, hour | hora, horário | Zeit, Uhrzeit | heure | ora, orario",
}  # fmt: skip

# Words that head many things. They count only where nothing better does, and the values agree.
WEAK = "no, nr, n, num, number, id, amount, total | número | importe | Nummer"
# A shop's export has the buyer's name and address too. Those marked so are where the goods go.
SHIPPING = "shipping, ship to, ship, delivery, recipient | entrega, envio | Liefer, Lieferung, Versand | livraison | spedizione, consegna"
# What a shop's export calls an order, and one of its items.
ORDER = "order, order id, order number, order no, order nr, name, id | pedido, encomenda | número de pedido | Bestellung, Bestellnummer | commande, numéro de commande | ordine, numero ordine"
ITEM = "item, item name, product, product name, sku, lineitem name, lineitem quantity, lineitem sku, item quantity | produto, artigo | producto, artículo | Artikel, Produkt | produit, article | prodotto, articolo"

YES = "yes, y, true, t, 1, 1.0, x, on, ✓, ✔, ☑ | sim, s, verdadeiro, v | sí, verdadero | ja, j, wahr | oui, vrai | vero"
NO = "no, n, false, f, 0, 0.0, off, ✗, ✘, ☐ | não, falso | nein, falsch | non, faux"
MONTHS = (
    "january janeiro enero januar janvier gennaio", "february fevereiro febrero februar fevrier febbraio",
    "march marco marzo marz mars", "april abril avril aprile", "may maio mayo mai maggio",
    "june junho junio juni juin giugno", "july julho julio juli juillet luglio", "august agosto aout",
    "september setembro septiembre septembre settembre", "october outubro octubre oktober octobre ottobre",
    "november novembro noviembre novembre", "december dezembro diciembre dezember decembre dicembre",
)  # fmt: skip

# What each unit measures, its size, and its names. The first is the one that is shown.
UNITS = (
    ("length", 1.0, "m metres meters metros meter metre metri"),
    ("length", 1000.0, "km kilometres kilometers quilometros kilometros kilometer chilometri"),
    ("length", 1609.344, "mi miles mile milhas millas meilen miglia"),
    ("length", 1852.0, "nmi nm"),
    ("length", 0.9144, "yd yards"),
    ("length", 0.3048, "ft feet"),
    ("time", 1.0, "s sec secs seconds seg segundos sekunden secondes secondi"),
    ("time", 60.0, "min mins minutes minutos minuten minuti"),
    ("time", 3600.0, "h hr hrs hours horas stunden heures ore"),
    ("speed", 1.0, "kmh kph kmph"),
    ("speed", 1.609344, "mph"),
    ("speed", 1.852, "knots kn kt"),
    ("speed", 3.6, "mps"),
    ("mass", 1.0, "kg kgs kilos kilograms"),
    ("mass", 0.001, "g grams"),
    ("mass", 1000.0, "t tonnes toneladas tonnen"),
    ("mass", 0.45359237, "lb lbs pounds"),
    ("mass", 0.028349523125, "oz"),
    ("volume", 1.0, "l litres liters litros liter litri dm3"),
    ("volume", 0.001, "ml cm3"),
    ("volume", 1000.0, "m3 cbm"),
    ("volume", 28.316846592, "ft3 cuft"),
)
