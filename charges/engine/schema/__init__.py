"""One tariff year as plain data: what a tariff file holds, and what the database stores."""
