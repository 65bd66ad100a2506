export declare class ShipQuery {}
export declare class ShipCommand {}
export declare class Shipment {}
export declare class Receipt {}
